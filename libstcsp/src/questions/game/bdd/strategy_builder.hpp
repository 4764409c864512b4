// Turns the rules of a solved game into logic that needs no BDD manager.
#pragma once

#include <vector>

#include "questions/game/bdd/game_step.hpp"
#include "questions/game/controller/logic.hpp"

namespace stcsp::detail {

// `first` holds the controller's choices in the first step. `later` holds them for each recurring guarantee, which it
// pursues in turn; with no guarantee it has one entry.
StrategyLogic build_strategy(GameBoard& board, const Bdd& first, const std::vector<Bdd>& later, Budget& budget);

}  // namespace stcsp::detail
