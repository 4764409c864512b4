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

/** What a shield did with a proposed move. */
typedef enum stcsp_shielded {
  STCSP_SHIELD_REFUSED = 0, /**< An input is outside its range or breaks an assumption, so nothing changed. */
  STCSP_SHIELD_KEPT = 1,    /**< It took the step with that move. */
  STCSP_SHIELD_REPLACED = 2 /**< It took the step with a move of its own. */
} stcsp_shielded;

/** Solves the game in which an opponent sets the named variables or arrays; `simultaneous` hides each step's inputs
 * from the controller. If the opponent wins, the status is STCSP_OK and the controller is NULL. The controller
 * prefers moves of the least cost. Read stcsp_warning() afterwards: a win may rest on assumptions that nobody can keep.
 */
STCSP_API stcsp_status stcsp_control(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                     size_t input_count, bool simultaneous, stcsp_controller** controller);
/** The same for a game with no goal, and the controller is a shield: it knows every move that keeps the game won. */
STCSP_API stcsp_status stcsp_shield(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                    size_t input_count, bool simultaneous, stcsp_controller** shield);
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
/** The decimal places of an input. With one place, the value 245 stands for 24.5. */
STCSP_API unsigned stcsp_controller_input_places(const stcsp_controller* controller, size_t index);
/** Those of an output. */
STCSP_API unsigned stcsp_controller_output_places(const stcsp_controller* controller, size_t index);
/** Takes a step, and allocates nothing. If an input is outside its range or breaks an assumption, `stepped` is false
 * and nothing else changes. */
STCSP_API stcsp_status stcsp_controller_step(stcsp_context* context, stcsp_controller* controller,
                                             const int64_t* inputs, int64_t* outputs, bool* stepped);
/** In a simultaneous game, the outputs of the coming step. */
STCSP_API stcsp_status stcsp_controller_choose(stcsp_context* context, stcsp_controller* controller, int64_t* outputs);
/** Whether it came from stcsp_shield(), or from a saved shield. */
STCSP_API bool stcsp_controller_is_shield(const stcsp_controller* controller);
/** Tells whether a shield allows a move. It takes no step. In a simultaneous game `inputs` may be NULL. */
STCSP_API stcsp_status stcsp_controller_allows(stcsp_context* context, stcsp_controller* shield, const int64_t* inputs,
                                               const int64_t* outputs, bool* allowed);
/** Takes a step with the move that `outputs` proposes, or replaces that by an allowed one. It allocates nothing. */
STCSP_API stcsp_status stcsp_controller_shield(stcsp_context* context, stcsp_controller* shield, const int64_t* inputs,
                                               int64_t* outputs, stcsp_shielded* result);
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
