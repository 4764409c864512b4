/** @file
 * Lazy stepping, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_NODES_H
#define STCSP_C_NODES_H

#include "stcsp/c/context.h"

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
