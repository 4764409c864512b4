// Games by the BDD engine.
#pragma once

#include <optional>

#include "questions/game/controller/logic.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

struct SolvedGame {
  bool controllable = false;
  // Whether the controller wins only by picking outputs that break an assumption which others would keep.
  bool breaks_assumption = false;
  std::optional<StrategyLogic> strategy{};
};

// The circuit must have been built for `game`.
SolvedGame solve_game_by_bdd(const Circuit& circuit, const GameTerms& game, bool with_strategy, Budget& budget);

}  // namespace stcsp::detail
