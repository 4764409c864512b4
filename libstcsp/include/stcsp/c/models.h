/** @file
 * Models, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_MODELS_H
#define STCSP_C_MODELS_H

#include "stcsp/c/context.h"

#ifdef __cplusplus
extern "C" {
#endif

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
/** The decimal places of that variable. Its range and all its values are scaled: with one place, 245 stands for 24.5.
 */
STCSP_API unsigned stcsp_model_variable_places(const stcsp_model* model, size_t index);
/** Names the next constraint or assertion that is added, and gives it a position in the host's source. A
 * stcsp_constraint gives them back. `name` and `file` may be NULL, and `line` 0. */
STCSP_API stcsp_status stcsp_model_label_next(stcsp_context* context, stcsp_model* model, const char* name,
                                              const char* file, size_t line);
/** Adds the constraint that `predicate` holds of the operands at every time. */
STCSP_API stcsp_status stcsp_model_post_predicate(stcsp_context* context, stcsp_model* model,
                                                  const stcsp_operand* operands, size_t count,
                                                  stcsp_predicate predicate, void* user);
/** Adds the same as an assertion, which only stcsp_verify() checks. */
STCSP_API stcsp_status stcsp_model_assert_predicate(stcsp_context* context, stcsp_model* model,
                                                    const stcsp_operand* operands, size_t count,
                                                    stcsp_predicate predicate, void* user);
/** Adds the constraint that `result` equals `function` of the operands at every time. The function must stay within
 * `range` for all values of the operands, or the solve fails. Its value and `range` are scaled as `result` is. */
STCSP_API stcsp_status stcsp_model_post_function(stcsp_context* context, stcsp_model* model, stcsp_operand result,
                                                 stcsp_range range, const stcsp_operand* operands, size_t count,
                                                 stcsp_function function, void* user);
/** Adds the constraint that the automaton accepts the named variables, which are matched with its own by position. */
STCSP_API stcsp_status stcsp_model_post_automaton(stcsp_context* context, stcsp_model* model,
                                                  const stcsp_automaton* automaton, const char* const* variables,
                                                  size_t count);

/** Whether it is a plan with a cost, which may be negative or a decimal. That is `total / steps`, scaled by `places`.
 * `steps` is 1 unless the cost is a mean. Each pointer may be NULL. */
STCSP_API bool stcsp_trace_signed_cost(const stcsp_trace* trace, int64_t* total, uint64_t* steps, unsigned* places);

/** A constraint as it was written. */
typedef struct stcsp_constraint {
  size_t index;     /**< Its place among the model's constraints, from 0. */
  const char* file; /**< Its file; empty if it has none. */
  size_t line;      /**< Its first line, from 1; 0 if it has none. */
  const char* text; /**< Its text, with the loop indices that were in force; or its name. */
} stcsp_constraint;

/** Gets a constraint, which lasts until it returns. */
typedef void (*stcsp_constraint_callback)(const stcsp_constraint* constraint, void* user);

#ifdef __cplusplus
}
#endif

#endif
