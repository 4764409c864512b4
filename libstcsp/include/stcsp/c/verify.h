/** @file
 * Verifying assertions and properties, in C. stcsp.h has the rules of the API, and verify.hpp the meaning.
 */
#ifndef STCSP_C_VERIFY_H
#define STCSP_C_VERIFY_H

#include "stcsp/c/solve.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The verdict on one assertion, or on deadlock. */
typedef struct stcsp_finding {
  const stcsp_constraint* assertion; /**< NULL for deadlock. Its `index` counts the assertions. */
  const stcsp_trace* failure;        /**< A shortest finite run, or a solution with its loop; NULL if it holds. */
  int64_t time;                      /**< The last time of a finite run. Otherwise -1. */
  const size_t* open;                /**< The places of the variables that a finite run leaves open at that time. */
  size_t open_count;                 /**< Their number. */
  const stcsp_constraint* blocking;  /**< For a deadlock, the constraints that block the next step; then the ranges. */
  size_t constraint_count;           /**< The number of those constraints. */
  size_t range_count;                /**< The number of those ranges. */
} stcsp_finding;

/** Gets a finding, which lasts until it returns. */
typedef void (*stcsp_finding_callback)(const stcsp_finding* finding, void* user);

/** Checks each assertion, and with `deadlock` looks for one. `choices` names the variables or arrays that pick a move.
 * Sets `*holds`, and calls `visit`, which may be NULL, for each verdict. stcsp_warning() then has the warnings. */
STCSP_API stcsp_status stcsp_verify(stcsp_context* context, const stcsp_model* model, const char* const* choices,
                                    size_t choice_count, bool deadlock, stcsp_finding_callback visit, void* user,
                                    bool* holds);

/** As stcsp_includes(), for two models. It mostly builds no automaton. stcsp_warning() then has the warnings. */
STCSP_API stcsp_status stcsp_model_includes(stcsp_context* context, const stcsp_model* property,
                                            const stcsp_model* model, bool by_position, stcsp_trace** missing);

#ifdef __cplusplus
}
#endif

#endif
