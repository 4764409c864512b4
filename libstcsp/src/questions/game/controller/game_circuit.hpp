// A game as gates, and the part of a strategy's logic that follows from those alone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "questions/game/controller/logic.hpp"
#include "questions/game/system/game_system.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

struct GameCircuit {
  // Adds terms to the system. Throws UnsuitableEngine.
  GameCircuit(GameSystem& played, const GameQuestion& question, Budget& budget);

  GameTerms terms;
  Circuit circuit;
  // The cost of each step, as its distance from the least value, with the least significant bit first.
  Wires first_cost;
  Wires later_cost;
};

GameTerms terms_of(const GameSystem& played, const GameQuestion& question);

// The state of a strategy is: whether it accepts, a bit for each of its `modes`, and the state of the circuit. A mode
// pursues one recurring guarantee, and none is set before the first step. The circuit's inputs come next.
constexpr std::uint32_t node_for_mode(std::size_t mode) { return static_cast<std::uint32_t>(2 + mode); }
constexpr std::uint32_t node_for_leaf(std::size_t leaf, std::size_t modes) { return node_for_mode(modes + leaf); }

// All of a strategy but how it makes its choices. `with_legal` fills in StrategyLogic::legal.
StrategyLogic logic_of_step(const Circuit& circuit, std::size_t modes, bool with_legal, Budget& budget);

LogicStrategy as_strategy(StrategyLogic logic, const GameQuestion& question);

}  // namespace stcsp::detail
