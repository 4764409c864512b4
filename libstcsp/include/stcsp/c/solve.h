/** @file
 * Solving, and the traces that it gives, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_SOLVE_H
#define STCSP_C_SOLVE_H

#include "stcsp/c/models.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Finds all solutions. With none, the automaton has no state. */
STCSP_API stcsp_status stcsp_solve(stcsp_context* context, const stcsp_model* model, stcsp_automaton** automaton);
/** Stops at the first solution. With none, `*trace` is NULL. */
STCSP_API stcsp_status stcsp_exists(stcsp_context* context, const stcsp_model* model, stcsp_trace** trace);
/** Finds a solution whose last `until` is met as early as possible, or the one with the best cost.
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

/** Gets a trace, which lasts until it returns. */
typedef void (*stcsp_trace_callback)(const stcsp_trace* trace, void* user);

/** Sets what hears of each plan that stcsp_plan() finds before it has proved one the best; NULL removes it. */
STCSP_API stcsp_status stcsp_set_better_plan(stcsp_context* context, stcsp_trace_callback callback, void* user);

/** Calls `visit` with each of a minimal set of constraints that conflict; for a satisfiable model, with none. */
STCSP_API stcsp_status stcsp_explain(stcsp_context* context, const stcsp_model* model, stcsp_constraint_callback visit,
                                     void* user);

/** The number of combinations that the named variables or arrays take together, at any time of any solution, in
 * decimal. The text lasts until the context counts again. */
STCSP_API stcsp_status stcsp_count_values(stcsp_context* context, const stcsp_model* model, const char* const* names,
                                          size_t name_count, const char** count);

#ifdef __cplusplus
}
#endif

#endif
