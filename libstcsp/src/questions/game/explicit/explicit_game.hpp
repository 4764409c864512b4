// Games by the explicit search.
#pragma once

#include "model/model_data.hpp"
#include "questions/game/explicit/graph_game.hpp"
#include "stcsp/control.hpp"

namespace stcsp::detail {

// Its warnings are those about the strategy alone. Both run in the caller's arena.
ControlResult control_explicitly(const ModelData& model, const Game& game, const Options& options, Budget& budget,
                                 Statistics& statistics);

std::optional<OpponentWin> oppose_explicitly(const ModelData& model, const Game& game, const Options& options,
                                             Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
