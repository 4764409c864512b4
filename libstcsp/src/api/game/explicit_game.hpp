// Games by the explicit search.
#pragma once

#include "automaton/game/control.hpp"
#include "stcsp/control.hpp"

namespace stcsp::detail {

// Its warnings are those about the strategy alone.
ControlResult control_explicitly(const Model& model, const Game& game, const Options& options);

std::optional<OpponentWin> oppose_explicitly(const Model& model, const Game& game, const Options& options);

}  // namespace stcsp::detail
