/** @file
 * Games and controllers, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_GAMES_H
#define STCSP_C_GAMES_H

#include "stcsp/c/models.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A strategy of any engine, and the state of one play. */
typedef struct stcsp_controller stcsp_controller;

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

/** For the game of stcsp_control(), calls `visit` with each of a minimal set of constraints that the inputs can defeat,
 * and makes a play that shows how. If the controller wins, `*play` is NULL. */
STCSP_API stcsp_status stcsp_explain_defeat(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                            size_t input_count, bool simultaneous, stcsp_constraint_callback visit,
                                            void* user, stcsp_trace** play);

#ifdef __cplusplus
}
#endif

#endif
