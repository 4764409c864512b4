// What the BDD engine answers.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "explore/witness/witness.hpp"
#include "symbolic/circuit/circuit.hpp"
#include "symbolic/circuit/strategy.hpp"

namespace stcsp::detail {

// With a goal lag, the run has the earliest goal time. The circuit must have its moves.
FoundRun find_run_by_bdd(const Circuit& circuit, Budget& budget);

// In decimal, how many combinations these distinct inputs take at any time of any solution. The circuit must have its
// moves.
std::string count_values_by_bdd(const Circuit& circuit, std::span<const std::size_t> inputs, Budget& budget);

struct SolvedGame {
  bool controllable = false;
  // Whether the controller wins only by picking outputs that break an assumption which others would keep.
  bool breaks_assumption = false;
  std::optional<StrategyLogic> strategy{};
};

// The circuit must have been built for `game`.
SolvedGame solve_game_by_bdd(const Circuit& circuit, const GameTerms& game, bool with_strategy, Budget& budget);

}  // namespace stcsp::detail
