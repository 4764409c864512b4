// Signs that a game is not the one that its author meant.
#pragma once

#include <string>
#include <vector>

#include "model/model_data.hpp"
#include "questions/game/explicit/graph_game.hpp"

namespace stcsp::detail {

// A message for each statement whose constraint reads inputs alone, and so was probably meant as an assumption.
// An input that an assumption ties to the controller's variables counts as one of those.
std::vector<std::string> warn_of_constraints_on_inputs(const ModelData& model, const Game& game, Budget& budget);

// A message if the strategy wins some plays only because the assumptions cannot hold.
std::vector<std::string> warn_of_broken_assumptions(const ModelData& model, const Game& game, const ControllerWin& win,
                                                    Budget& budget);

}  // namespace stcsp::detail
