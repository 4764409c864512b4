/** @file
 * Handles, statuses, and the settings of calls, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_CONTEXT_H
#define STCSP_C_CONTEXT_H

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

/** A snapshot of running work. */
typedef struct stcsp_progress {
  const char* phase;       /**< The running phase, such as `explore`. */
  uint64_t nodes;          /**< Nodes found so far. */
  uint64_t frontier;       /**< Nodes found and not yet expanded. */
  uint64_t resident_bytes; /**< The resident memory of the process. */
  double seconds;          /**< Time since the call began. */
  double best;  /**< In stcsp_plan(), the cost of the best plan so far, or with no cost its goal time; else NaN. */
  double bound; /**< Likewise, the value that no plan can beat. */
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
/** Under the engine `auto`, takes the answer of whichever engine finishes first. A trace may then differ between runs.
 */
STCSP_API stcsp_status stcsp_set_first_answer(stcsp_context* context, bool first_answer);
/** Switches off an optional pass or a reduction, such as `projections`. An unknown name fails the next search. */
STCSP_API stcsp_status stcsp_disable_pass(stcsp_context* context, const char* name);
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
/** The same with a decimal, like `0.25`. */
STCSP_API stcsp_status stcsp_define_decimal(stcsp_context* context, const char* name, const char* value);
/** Takes back every stcsp_define(). Reading a model fails while a define matches none of its constants. */
STCSP_API void stcsp_clear_defines(stcsp_context* context);
/** A warning of the last call that can give any, from 0; NULL past the last. It lasts until the next such call. */
STCSP_API const char* stcsp_warning(const stcsp_context* context, size_t index);
/** A count of the last search, also of one that was stopped: `nodes`, `expanded`, `edges`, `dominated`, `failures`,
 * `pruned`, `states`, `transitions`, `bounded`, `subsumed`, `symmetric`, `store_bytes` or `peak_bytes`. */
STCSP_API stcsp_status stcsp_statistic(stcsp_context* context, const char* name, uint64_t* value);

/** Picks the engine for the questions that need no automaton: `auto`, `explicit`, `sat`, `bdd` or `pdr`. */
STCSP_API stcsp_status stcsp_set_engine(stcsp_context* context, const char* name);

#ifdef __cplusplus
}
#endif

#endif
