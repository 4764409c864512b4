// A strategy that holds the worst winning nodes, and tries its moves until one leads to a node that is no worse.
#pragma once

#include <cstdint>
#include <span>

#include "questions/game/controller/game_circuit.hpp"
#include "stcsp/dominance.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// Whether the controller has few enough moves, and registers that fit a table.
bool can_try_all_moves(const GameCircuit& played);

// `keys` are those of `step`, which has the registers of the circuit. `directions` has an entry for each.
StrategyLogic antichain_strategy(const GameCircuit& played, const Step& step, std::span<const Better> directions,
                                 std::span<const std::uint64_t> keys, Budget& budget);

}  // namespace stcsp::detail
