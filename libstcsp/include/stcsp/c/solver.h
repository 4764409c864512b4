/** @file
 * A model that is compiled once and asked for many plans, in C. stcsp.h has the rules of the API, and solver.hpp the
 * meaning of each part of a query.
 */
#ifndef STCSP_C_SOLVER_H
#define STCSP_C_SOLVER_H

#include "stcsp/c/automata.h"
#include "stcsp/c/check.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A compiled model, with the nodes and edges found so far. Threads with a context each may ask it at once. */
typedef struct stcsp_solver stcsp_solver;

/** Keeps one variable within a range at one time, or out of it. */
typedef struct stcsp_restriction {
  uint64_t time;      /**< When it holds. */
  size_t variable;    /**< The variable's place. */
  stcsp_range values; /**< The values that are allowed, or with `excluded` those that are not. */
  bool excluded;      /**< Whether `values` are forbidden. */
} stcsp_restriction;

/** What each value of one variable costs at each time. Later times and other values cost 0. */
typedef struct stcsp_prices {
  size_t variable;     /**< The variable's place. */
  stcsp_range values;  /**< The values that a row covers. */
  const int64_t* rows; /**< A price for each of them at time 0, then at time 1, and so on. */
  size_t row_count;    /**< The number of times. */
} stcsp_prices;

/** What one call asks beside the model. Zero it, and set what you need. */
typedef struct stcsp_query {
  const stcsp_monitor* from;             /**< From stcsp_solver_monitor(): the plan starts with its next letter. */
  const int64_t* after;                  /**< The plan's first rows, each with a value for each variable. */
  size_t after_length;                   /**< The number of those rows. */
  const stcsp_restriction* restrictions; /**< All of them must hold. */
  size_t restriction_count;              /**< Their number. */
  const stcsp_prices* prices;            /**< At most one table for each variable. */
  size_t price_count;                    /**< The number of tables. */
  unsigned price_places;                 /**< The decimal places by which the prices are scaled. */
  const int64_t* below;                  /**< If set, only a plan with a strictly better cost, or else goal time. */
  unsigned below_places;                 /**< The decimal places by which that is scaled. */
} stcsp_query;

/** Compiles a model. It keeps up to `cache_bytes` of nodes and edges between calls; 0 stands for 256 MiB. */
STCSP_API stcsp_status stcsp_solver_new(stcsp_context* context, const stcsp_model* model, uint64_t cache_bytes,
                                        stcsp_solver** solver);
/** The same for an automaton. */
STCSP_API stcsp_status stcsp_automaton_solver(stcsp_context* context, const stcsp_automaton* automaton,
                                              uint64_t cache_bytes, stcsp_solver** solver);
/** Frees a solver. */
STCSP_API void stcsp_solver_free(stcsp_solver* solver);
/** Makes a monitor that stands before time 0, and from which this solver can plan. */
STCSP_API stcsp_status stcsp_solver_monitor(stcsp_context* context, const stcsp_solver* solver,
                                            stcsp_monitor** monitor);
/** Finds the best plan that fits the query, which may be NULL. With none, `*trace` is NULL. */
STCSP_API stcsp_status stcsp_solver_plan(stcsp_context* context, const stcsp_solver* solver, const stcsp_query* query,
                                         stcsp_trace** trace);
/** Calls `visit` with each of the `count` best plans, best first, or with all if there are fewer. */
STCSP_API stcsp_status stcsp_solver_plans(stcsp_context* context, const stcsp_solver* solver, const stcsp_query* query,
                                          size_t count, stcsp_trace_callback visit, void* user);

#ifdef __cplusplus
}
#endif

#endif
