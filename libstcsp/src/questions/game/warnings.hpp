// All warnings of `control`: signs that a game is not the one that its author meant. No engine makes any.
#pragma once

#include <string>
#include <vector>

#include "model/model_data.hpp"
#include "questions/game/outcome.hpp"
#include "stcsp/automaton.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A message for each statement whose constraint reads inputs alone, and so was probably meant as an assumption.
// An input that an assumption ties to the controller's variables counts as one of those.
std::vector<std::string> warn_of_constraints_on_inputs(const ModelData& model, const Game& game, Budget& budget);

// A message if the controller wins some plays only because the assumptions fail.
std::vector<std::string> warn_of_broken_assumptions(const ModelData& model, const Game& game, GameOutcome outcome,
                                                    Budget& budget);

// For a model whose cost reads a value that the present does not fix.
std::string warning_of_ignored_cost(const ModelData& model);

}  // namespace stcsp::detail
