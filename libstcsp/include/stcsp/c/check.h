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
