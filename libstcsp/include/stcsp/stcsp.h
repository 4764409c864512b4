/** @file
 * The C API of stcsp, a solver for constraints over infinite streams of integers. It needs C99.
 *
 * The rules of the API:
 * - A call that can fail takes a context and returns a status. No exception passes through it. After a failure
 *   stcsp_error_message() says why, and a handle that the call was to make is NULL.
 * - A context serves one thread at a time. Threads with a context each may share the other handles, as long as none
 *   of them changes one.
 * - The caller frees each handle that a call makes, in any order. Freeing NULL does nothing.
 * - A NULL handle is STCSP_BAD_INPUT for a call that returns a status, and counts as empty for the others.
 * - Every callback gets back the `user` pointer that came with it.
 */
#ifndef STCSP_STCSP_H
#define STCSP_STCSP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "stcsp/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Settings for calls, and what the last one left behind. */
typedef struct stcsp_context stcsp_context;
/** Variables and the constraints on them. */
typedef struct stcsp_model stcsp_model;
/** All solutions, as a deterministic Buchi automaton with no dead end. */
typedef struct stcsp_automaton stcsp_automaton;
/** One solution: a stem, and a loop that repeats for ever. */
typedef struct stcsp_trace stcsp_trace;
/** A node of a model's search graph, for a host that drives the search itself. */
typedef struct stcsp_node stcsp_node;

/** How a call ended. An unsatisfiable model is no failure. */
typedef enum stcsp_status {
  STCSP_OK = 0,           /**< It did its work. */
  STCSP_BAD_INPUT = 1,    /**< A bad model, file or argument. */
  STCSP_CANCELLED = 2,    /**< By stcsp_set_cancelled() or the progress callback. */
  STCSP_TIME_LIMIT = 3,   /**< The time limit was reached. */
  STCSP_MEMORY_LIMIT = 4, /**< The memory limit was reached, or an allocation failed. */
  STCSP_NODE_LIMIT = 5,   /**< The node limit was passed. */
  STCSP_FAILED = 6        /**< Anything else, such as a callback in C++ that threw. */
} stcsp_status;

/** The values from `min` to `max`, both included. */
typedef struct stcsp_range {
  int64_t min; /**< The least value. */
  int64_t max; /**< The greatest value. */
} stcsp_range;

/** A declared variable. */
typedef struct stcsp_variable {
  const char* name;  /**< Lasts until the handle that it came from is changed or freed. */
  stcsp_range range; /**< The values that it may take. */
} stcsp_variable;

/** The library's version, like `1.2.3`. */
STCSP_API const char* stcsp_version(void);

/* Contexts */

/** A snapshot of running work. */
typedef struct stcsp_progress {
  const char* phase;       /**< The running phase, such as `explore`. */
  uint64_t nodes;          /**< Nodes found so far. */
  uint64_t frontier;       /**< Nodes found and not yet expanded. */
  uint64_t resident_bytes; /**< The resident memory of the process. */
  double seconds;          /**< Time since the call began. */
} stcsp_progress;

/** Called as each phase begins and up to 50 times a second, from any thread but never from two at once. Returns false
 * to cancel the call. */
typedef bool (*stcsp_progress_callback)(const stcsp_progress* progress, void* user);

/** A context with the default settings; NULL if there is no memory. */
STCSP_API stcsp_context* stcsp_context_new(void);
/** Frees a context. */
STCSP_API void stcsp_context_free(stcsp_context* context);
/** Why the last call with a status failed, or an empty text. It lasts until the next such call. */
STCSP_API const char* stcsp_error_message(const stcsp_context* context);

/** Searches in an arena of that many threads. The default, 0, uses the caller's oneTBB arena. */
STCSP_API stcsp_status stcsp_set_threads(stcsp_context* context, unsigned threads);
/** Sets the k of prefix-k consistency, from 1. */
STCSP_API stcsp_status stcsp_set_prefix(stcsp_context* context, unsigned prefix);
/** Picks a built-in dominance store. */
STCSP_API stcsp_status stcsp_set_store(stcsp_context* context, const char* name);
/** Bounds the time of each later call. 0 sets no bound. */
STCSP_API stcsp_status stcsp_set_time_limit(stcsp_context* context, double seconds);
/** Bounds the resident memory of the whole process. 0 follows the machine and its cgroup. */
STCSP_API stcsp_status stcsp_set_memory_limit(stcsp_context* context, uint64_t bytes);
/** Bounds the nodes of each later search. 0 sets no bound. */
STCSP_API stcsp_status stcsp_set_node_limit(stcsp_context* context, uint64_t nodes);
/** Sets the progress callback; NULL removes it. */
STCSP_API stcsp_status stcsp_set_progress(stcsp_context* context, stcsp_progress_callback callback, void* user);
/** While it is set, long calls end with STCSP_CANCELLED. Any thread or a signal handler may call this at any time. */
STCSP_API void stcsp_set_cancelled(stcsp_context* context, bool cancelled);
/** Overrides a `const` of the models that are read later. */
STCSP_API stcsp_status stcsp_define(stcsp_context* context, const char* name, int64_t value);
/** Takes back every stcsp_define(). Reading a model fails while a define matches none of its constants. */
STCSP_API void stcsp_clear_defines(stcsp_context* context);
/** A count of the last search, also of one that was stopped: `nodes`, `expanded`, `edges`, `dominated`, `failures`,
 * `pruned`, `states`, `transitions`, `store_bytes` or `peak_bytes`. */
STCSP_API stcsp_status stcsp_statistic(stcsp_context* context, const char* name, uint64_t* value);

/* Models */

/** The value of a variable at a time point, or that many time points later. */
typedef struct stcsp_operand {
  const char* variable; /**< Its name. */
  unsigned ahead;       /**< 0 for `x`, 1 for `next x`, and so on. */
} stcsp_operand;

/** Whether a value for each operand is allowed. It must depend on the values alone, and threads call it at once. */
typedef bool (*stcsp_predicate)(const int64_t* values, size_t count, void* user);

/** A value for the values of the operands, under the same rules as a predicate. */
typedef int64_t (*stcsp_function)(const int64_t* values, size_t count, void* user);

/** Reads a model from text. */
STCSP_API stcsp_status stcsp_model_parse(stcsp_context* context, const char* text, stcsp_model** model);
/** Reads a model from a file. */
STCSP_API stcsp_status stcsp_model_load(stcsp_context* context, const char* path, stcsp_model** model);
/** Frees a model. */
STCSP_API void stcsp_model_free(stcsp_model* model);
/** The number of declared variables. */
STCSP_API size_t stcsp_model_variable_count(const stcsp_model* model);
/** A variable by its place in the order of declaration; past the last, its name is NULL. */
STCSP_API stcsp_variable stcsp_model_variable(const stcsp_model* model, size_t index);
/** Adds the constraint that `predicate` holds of the operands at every time. */
STCSP_API stcsp_status stcsp_model_post_predicate(stcsp_context* context, stcsp_model* model,
                                                  const stcsp_operand* operands, size_t count,
                                                  stcsp_predicate predicate, void* user);
/** Adds the constraint that `result` equals `function` of the operands at every time. The function must stay within
 * `range` for all values of the operands, or the solve fails. */
STCSP_API stcsp_status stcsp_model_post_function(stcsp_context* context, stcsp_model* model, stcsp_operand result,
                                                 stcsp_range range, const stcsp_operand* operands, size_t count,
                                                 stcsp_function function, void* user);
/** Adds the constraint that the automaton accepts the named variables, which are matched with its own by position. */
STCSP_API stcsp_status stcsp_model_post_automaton(stcsp_context* context, stcsp_model* model,
                                                  const stcsp_automaton* automaton, const char* const* variables,
                                                  size_t count);

/* Solving */

/** Finds all solutions. With none, the automaton has no state. */
STCSP_API stcsp_status stcsp_solve(stcsp_context* context, const stcsp_model* model, stcsp_automaton** automaton);
/** Stops at the first solution. With none, `*trace` is NULL. */
STCSP_API stcsp_status stcsp_exists(stcsp_context* context, const stcsp_model* model, stcsp_trace** trace);
/** Finds a solution whose last `until` is met as early as possible, or with `minimize` the cheapest.
 * With none, `*trace` is NULL. */
STCSP_API stcsp_status stcsp_plan(stcsp_context* context, const stcsp_model* model, stcsp_trace** trace);

/** Frees a trace. */
STCSP_API void stcsp_trace_free(stcsp_trace* trace);
/** The number of time points before the loop. */
STCSP_API size_t stcsp_trace_stem_length(const stcsp_trace* trace);
/** The number of time points in the loop. */
STCSP_API size_t stcsp_trace_loop_length(const stcsp_trace* trace);
/** A value for each variable at any time, however late; NULL past the end of a trace with no loop. They last as
 * long as the trace. */
STCSP_API const int64_t* stcsp_trace_values(const stcsp_trace* trace, uint64_t time);
/** For a plan, the time at which its last `until` is met. Otherwise, or with no `until`, -1. */
STCSP_API int64_t stcsp_trace_goal_time(const stcsp_trace* trace);
/** Whether it is a plan with a cost. That is `total / steps`, where `steps` is 1 unless the cost is a mean. */
STCSP_API bool stcsp_trace_cost(const stcsp_trace* trace, uint64_t* total, uint64_t* steps);

/* Automata */

/** Stands where there is no state. */
#define STCSP_NO_STATE UINT32_MAX

/** Gets an edge: its target, and a range for each variable. Returns false to hear no more. */
typedef bool (*stcsp_edge_callback)(uint32_t to, const stcsp_range* values, void* user);

/** An edge of a host's automaton. */
typedef struct stcsp_edge {
  uint32_t from;             /**< Its source. */
  uint32_t to;               /**< Its target. */
  const stcsp_range* values; /**< A range for each variable. */
} stcsp_edge;

/** Makes an automaton whose initial state is 0, and checks it as stcsp_automaton_load() checks a file. */
STCSP_API stcsp_status stcsp_automaton_build(stcsp_context* context, const stcsp_variable* variables,
                                             size_t variable_count, const bool* accepting, size_t state_count,
                                             const stcsp_edge* edges, size_t edge_count, stcsp_automaton** automaton);
/** Frees an automaton. */
STCSP_API void stcsp_automaton_free(stcsp_automaton* automaton);
/** The number of variables that it reads. */
STCSP_API size_t stcsp_automaton_variable_count(const stcsp_automaton* automaton);
/** As stcsp_model_variable(). */
STCSP_API stcsp_variable stcsp_automaton_variable(const stcsp_automaton* automaton, size_t index);
/** The number of states, which are numbered from 0. It is 0 if there is no solution. */
STCSP_API size_t stcsp_automaton_state_count(const stcsp_automaton* automaton);
/** The first state, or STCSP_NO_STATE if there is no solution. */
STCSP_API uint32_t stcsp_automaton_initial(const stcsp_automaton* automaton);
/** Whether there is such a state, and a run that visits it again and again is a solution. */
STCSP_API bool stcsp_automaton_accepting(const stcsp_automaton* automaton, uint32_t state);
/** Calls `visit` with each edge of a state. */
STCSP_API stcsp_status stcsp_automaton_edges(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                             stcsp_edge_callback visit, void* user);
/** The state after reading a value for each variable, or STCSP_NO_STATE if no solution goes on so. */
STCSP_API stcsp_status stcsp_automaton_after(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                             const int64_t* values, uint32_t* after);
/** Makes the unique smallest automaton with the same solutions. */
STCSP_API stcsp_status stcsp_automaton_minimize(stcsp_context* context, const stcsp_automaton* automaton,
                                                stcsp_automaton** smallest);
/** The number of solution prefixes of that length, in decimal. The text lasts until the context counts again. */
STCSP_API stcsp_status stcsp_automaton_count(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length,
                                             const char** count);
/** Writes a file, whole or not at all, in the format `json`, `stcsp`, `dot`, `hoa` or `svg`. */
STCSP_API stcsp_status stcsp_automaton_save(stcsp_context* context, const stcsp_automaton* automaton, const char* path,
                                            const char* format);
/** Reads and checks a file in the format `json` or `stcsp`. */
STCSP_API stcsp_status stcsp_automaton_load(stcsp_context* context, const char* path, stcsp_automaton** automaton);

/* Games */

/** A strategy of any engine, and the state of one play. */
typedef struct stcsp_controller stcsp_controller;

/** Picks the engine for the questions that need no automaton: `auto`, `explicit`, `sat` or `bdd`. */
STCSP_API stcsp_status stcsp_set_engine(stcsp_context* context, const char* name);
/** Solves the game in which an opponent sets the named variables or arrays; `simultaneous` hides each step's inputs
 * from the controller. If the opponent wins, the status is STCSP_OK and the controller is NULL. */
STCSP_API stcsp_status stcsp_control(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                     size_t input_count, bool simultaneous, stcsp_controller** controller);
/** Makes a controller of a saved strategy. */
STCSP_API stcsp_status stcsp_controller_new(stcsp_context* context, const stcsp_automaton* strategy,
                                            stcsp_controller** controller);
/** Makes a copy, which shares the strategy and goes on with the play on its own. */
STCSP_API stcsp_status stcsp_controller_copy(stcsp_context* context, const stcsp_controller* controller,
                                             stcsp_controller** copy);
/** Frees a controller. */
STCSP_API void stcsp_controller_free(stcsp_controller* controller);
/** The number of variables that a step reads. */
STCSP_API size_t stcsp_controller_input_count(const stcsp_controller* controller);
/** One of them, in the order of declaration; as stcsp_model_variable(). */
STCSP_API stcsp_variable stcsp_controller_input(const stcsp_controller* controller, size_t index);
/** The number of variables that a step sets. */
STCSP_API size_t stcsp_controller_output_count(const stcsp_controller* controller);
/** One of them, likewise. */
STCSP_API stcsp_variable stcsp_controller_output(const stcsp_controller* controller, size_t index);
/** Takes a step, and allocates nothing. If an input is outside its range or breaks an assumption, `stepped` is false
 * and nothing else changes. */
STCSP_API stcsp_status stcsp_controller_step(stcsp_context* context, stcsp_controller* controller,
                                             const int64_t* inputs, int64_t* outputs, bool* stepped);
/** In a simultaneous game, the outputs of the coming step. */
STCSP_API stcsp_status stcsp_controller_choose(stcsp_context* context, stcsp_controller* controller, int64_t* outputs);
/** Whether every `until` is met, and all recurring goals once more. With assumptions it is always true. */
STCSP_API bool stcsp_controller_accepting(const stcsp_controller* controller);
/** Goes back to time 0. */
STCSP_API void stcsp_controller_reset(stcsp_controller* controller);

/* Lazy stepping. The solutions are the labels of the infinite paths from the initial node that keep passing accepting
 * ones. A node may lead to no solution, and the labels of its children may overlap where the model has an `@`. */

/** Gets a child, and a range for each variable. Both last until it returns, with false to hear no more. */
typedef bool (*stcsp_child_callback)(const stcsp_node* child, const stcsp_range* values, void* user);

/** Compiles the model, and makes its node at time 0. */
STCSP_API stcsp_status stcsp_node_initial(stcsp_context* context, const stcsp_model* model, stcsp_node** node);
/** Calls `visit` with each child, in a fixed order. `visit` may call the API, with this context too. */
STCSP_API stcsp_status stcsp_node_children(stcsp_context* context, const stcsp_node* node, stcsp_child_callback visit,
                                           void* user);
/** Makes a copy, as of a child that is to be kept. */
STCSP_API stcsp_status stcsp_node_copy(stcsp_context* context, const stcsp_node* node, stcsp_node** copy);
/** Frees a node. */
STCSP_API void stcsp_node_free(stcsp_node* node);
/** Whether every `until` has been met, and all recurring goals once more. */
STCSP_API bool stcsp_node_accepting(const stcsp_node* node);
/** Whether two nodes that stem from one initial node are the same, and so have the same future. */
STCSP_API bool stcsp_node_equal(const stcsp_node* a, const stcsp_node* b);
/** Equal for equal nodes. */
STCSP_API size_t stcsp_node_hash(const stcsp_node* node);
/** Calls `visit` with each child for one letter, which has a value for each variable. */
STCSP_API stcsp_status stcsp_node_after(stcsp_context* context, const stcsp_node* node, const int64_t* values,
                                        stcsp_child_callback visit, void* user);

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

/** Gets the values of one variable as `count` ascending ranges, which last until it returns. */
typedef void (*stcsp_values_callback)(size_t variable, const stcsp_range* ranges, size_t count, void* user);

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

/* Other questions */

/** A constraint as it was written. */
typedef struct stcsp_constraint {
  size_t index;     /**< Its place among the model's constraints, from 0. */
  const char* file; /**< Its file; empty if it was not read from text. */
  size_t line;      /**< Its first line, from 1; 0 if it was not read from text. */
  const char* text; /**< Its text, with the loop indices that were in force. */
} stcsp_constraint;

/** Gets a constraint, which lasts until it returns. */
typedef void (*stcsp_constraint_callback)(const stcsp_constraint* constraint, void* user);
/** Gets a trace, which lasts until it returns. */
typedef void (*stcsp_trace_callback)(const stcsp_trace* trace, void* user);

/** Calls `visit` with each of a minimal set of constraints that conflict; for a satisfiable model, with none. */
STCSP_API stcsp_status stcsp_explain(stcsp_context* context, const stcsp_model* model, stcsp_constraint_callback visit,
                                     void* user);
/** For the game of stcsp_control(), calls `visit` with each of a minimal set of constraints that the inputs can defeat,
 * and makes a play that shows how. If the controller wins, `*play` is NULL. */
STCSP_API stcsp_status stcsp_explain_defeat(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                            size_t input_count, bool simultaneous, stcsp_constraint_callback visit,
                                            void* user, stcsp_trace** play);
/** The number of combinations that the named variables or arrays take together, at any time of any solution, in
 * decimal. The text lasts until the context counts again. */
STCSP_API stcsp_status stcsp_count_values(stcsp_context* context, const stcsp_model* model, const char* const* names,
                                          size_t name_count, const char** count);
/** Calls `visit` for each variable, with the values that it takes in some solution. */
STCSP_API stcsp_status stcsp_values_taken(stcsp_context* context, const stcsp_automaton* automaton,
                                          stcsp_values_callback visit, void* user);
/** Calls `visit` with `how_many` uniform draws from the solution prefixes of that length, or with `goal_met` from those
 * that end in an accepting state. With no such prefix there is no call. */
STCSP_API stcsp_status stcsp_sample(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length,
                                    bool goal_met, uint64_t how_many, uint64_t seed, stcsp_trace_callback visit,
                                    void* user);
/** Makes `*difference` NULL if both have the same solutions. Otherwise it is a solution of only one, over the variables
 * of `first`, and `in_first`, unless it is NULL, says of which. Variables are matched by name, or by position. */
STCSP_API stcsp_status stcsp_equal(stcsp_context* context, const stcsp_automaton* first, const stcsp_automaton* second,
                                   bool by_position, stcsp_trace** difference, bool* in_first);
/** Makes `*missing` NULL if every solution of `second` is one of `first`, and otherwise one that is not. `first` may
 * have fewer variables; each letter has its variables, and then the others of `second`. */
STCSP_API stcsp_status stcsp_includes(stcsp_context* context, const stcsp_automaton* first,
                                      const stcsp_automaton* second, bool by_position, stcsp_trace** missing);

#ifdef __cplusplus
}
#endif

#endif
