/** @file
 * Checking traces and logs, and monitors, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_CHECK_H
#define STCSP_C_CHECK_H

#include "stcsp/c/automata.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Checking traces and logs. A model's automaton is not built. `unobserved` is NULL, or names with commas between them:
 * variables or arrays whose given values are ignored, and for which some values must fit. */

/** What a trace is. */
typedef enum stcsp_verdict {
  STCSP_SOLUTION = 0,  /**< It has a loop, and is a solution. */
  STCSP_PREFIX = 1,    /**< It has no loop, and some solution begins with it. */
  STCSP_VIOLATION = 2, /**< No solution begins like it. */
  STCSP_NEVER_MET = 3  /**< Its loop puts a goal off for ever. */
} stcsp_verdict;

/** What was found out about one trace. */
typedef struct stcsp_check_result {
  stcsp_verdict verdict; /**< What the trace is. */
  uint64_t time;         /**< For a violation, the first time from which no solution goes on. */
  int64_t constraint;    /**< The place of a broken constraint among the model's, from 0; or -1. */
  const char* message;   /**< The verdict and its cause, in lines for a user. */
} stcsp_check_result;

/** Gets the result for one trace of a log, which lasts until it returns. */
typedef void (*stcsp_check_callback)(const stcsp_check_result* result, void* user);

/** Checks `stem_length` time points, and `loop_length` more that repeat for ever. `values` has a value for each
 * variable at time 0, then at time 1, and so on. The message lasts until the context checks again. */
STCSP_API stcsp_status stcsp_check(stcsp_context* context, const stcsp_model* model, const int64_t* values,
                                   size_t stem_length, size_t loop_length, const char* unobserved,
                                   stcsp_check_result* result);
/** Reads a CSV file or a pipe as a stream, and calls `visit` for each of its traces. */
STCSP_API stcsp_status stcsp_check_log(stcsp_context* context, const stcsp_model* model, const char* path,
                                       const char* unobserved, stcsp_check_callback visit, void* user);
/** The same for an automaton. */
STCSP_API stcsp_status stcsp_automaton_check_log(stcsp_context* context, const stcsp_automaton* automaton,
                                                 const char* path, const char* unobserved, stcsp_check_callback visit,
                                                 void* user);

/* The same with options, and with fuller reports. */

/** What the last row of a trace means. With the last two, a constraint is not checked where it reads past the end. */
typedef enum stcsp_log_end {
  STCSP_END_OPEN = 0, /**< The run must be able to go on to a solution. */
  STCSP_END_CUT = 1,  /**< The rows alone are judged. */
  STCSP_END_FINAL = 2 /**< The run is over, so an `until` or a response that it owes gives STCSP_NEVER_MET. */
} stcsp_log_end;

/** What to do with a line that may be a comment or a row. */
typedef enum stcsp_comments {
  STCSP_COMMENTS_ERROR = 0, /**< Refuse the log. */
  STCSP_COMMENTS_SKIP = 1,  /**< Skip the line. */
  STCSP_COMMENTS_READ = 2   /**< Read it as a row. */
} stcsp_comments;

/** The options of `stcsp-query check`. Zero is the default of each. A list is NULL, or has commas between its names. */
typedef struct stcsp_check_options {
  const char* unobserved;  /**< As for stcsp_check(). */
  stcsp_log_end end;       /**< Any but STCSP_END_OPEN needs a model. */
  bool all;                /**< Report each broken constraint or range at each time. This needs a model too. */
  stcsp_comments comments; /**< For a line that may be a comment or a row. */
  bool hold_missing;       /**< An empty cell, `NA` and the like repeat the value before. */
  const char* columns;     /**< The names of the columns, in place of a header; `-` skips one. */
  const char* hex;         /**< The variables or arrays whose columns are in base 16. */
  bool round;              /**< Round each value to the places of its variable. */
} stcsp_check_options;

/** A constraint as it was written or posted. */
typedef struct stcsp_named_constraint {
  size_t index;     /**< Its place among the model's, from 0. */
  const char* text; /**< Its text, or the name that it was posted with. */
  const char* file; /**< Its file, or the one that it was posted with; else empty. */
  size_t line;      /**< Its line in that file, from 1; else 0. */
} stcsp_named_constraint;

/** All that was found out about a trace, or with `all` about one violation. */
typedef struct stcsp_check_report {
  stcsp_check_result result;            /**< The verdict. */
  uint64_t line;                        /**< For a violation in a log, the line of its row; else 0. */
  const stcsp_named_constraint* broken; /**< The broken constraint, or NULL. */
  uint64_t broken_time;                 /**< The time of which that is false. */
  const stcsp_named_constraint* goals;  /**< Those that a rejected trace has not met, or an accepted one still owes. */
  size_t goal_count;                    /**< Their number. */
} stcsp_check_report;

/** Gets a report, which lasts until it returns. */
typedef void (*stcsp_report_callback)(const stcsp_check_report* report, void* user);

/** As stcsp_check(), but `visit` gets each report. `options` may be NULL. */
STCSP_API stcsp_status stcsp_check_with(stcsp_context* context, const stcsp_model* model, const int64_t* values,
                                        size_t stem_length, size_t loop_length, const stcsp_check_options* options,
                                        stcsp_report_callback visit, void* user);
/** As stcsp_check_log(). `options` may be NULL. */
STCSP_API stcsp_status stcsp_check_log_with(stcsp_context* context, const stcsp_model* model, const char* path,
                                            const stcsp_check_options* options, stcsp_report_callback visit,
                                            void* user);
/** The same for an automaton. */
STCSP_API stcsp_status stcsp_automaton_check_log_with(stcsp_context* context, const stcsp_automaton* automaton,
                                                      const char* path, const stcsp_check_options* options,
                                                      stcsp_report_callback visit, void* user);

/* Monitors */

/** The state of one run of a model, for a host that has each letter. */
typedef struct stcsp_monitor stcsp_monitor;

/** Compiles the model, and makes a monitor that stands before time 0. `unobserved` is as for stcsp_check(). */
STCSP_API stcsp_status stcsp_monitor_new(stcsp_context* context, const stcsp_model* model, const char* unobserved,
                                         stcsp_monitor** monitor);
/** Makes a copy, as for backtracking. It shares the compiled model. */
STCSP_API stcsp_status stcsp_monitor_copy(stcsp_context* context, const stcsp_monitor* monitor, stcsp_monitor** copy);
/** Frees a monitor. */
STCSP_API void stcsp_monitor_free(stcsp_monitor* monitor);
/** Takes a value for each variable at the present time. A letter that is refused is no failure of the call. */
STCSP_API stcsp_status stcsp_monitor_feed(stcsp_context* context, stcsp_monitor* monitor, const int64_t* values);
/** False once a letter was refused. A constraint that looks ahead may be checked that many letters late. */
STCSP_API bool stcsp_monitor_alive(const stcsp_monitor* monitor);
/** The number of letters that were taken and not refused. */
STCSP_API uint64_t stcsp_monitor_time(const stcsp_monitor* monitor);
/** Whether the run is alive and has been seen to meet every `until`. */
STCSP_API bool stcsp_monitor_goals_met(const stcsp_monitor* monitor);
/** Whether some solution begins with the letters. This may have to search. */
STCSP_API stcsp_status stcsp_monitor_can_continue(stcsp_context* context, const stcsp_monitor* monitor, bool* answer);
/** Calls `visit` for each variable, with its values in the letters that would be taken next. */
STCSP_API stcsp_status stcsp_monitor_next_values(stcsp_context* context, const stcsp_monitor* monitor,
                                                 stcsp_values_callback visit, void* user);

#ifdef __cplusplus
}
#endif

#endif
