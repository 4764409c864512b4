// Finds the registers in which more, or less, is better.
//
// A *claim* is a register and a direction. It holds if a node that is one better in that register can answer each edge
// of the worse node: with an edge of no greater cost, to a child that differs from the other's only in directions that
// are claimed too. Any two comparable nodes are joined by such single steps, so a set of claims that all hold makes a
// simulation. A claim is easier to meet the more others there are. So there is one greatest such set, and it is found
// by starting with all claims and dropping those that fail.
#pragma once

#include <cstdint>
#include <vector>

#include "reduce/job.hpp"
#include "reduce/later_step.hpp"
#include "reduce/node_sample.hpp"
#include "stcsp/dominance.hpp"

namespace stcsp::detail {

// For each register. Better::More and Better::Less are one claim each, and Better::Any is both.
using Claims = std::vector<Better>;

constexpr bool includes(Better claims, Better some) {
  return (static_cast<unsigned>(claims) & static_cast<unsigned>(some)) == static_cast<unsigned>(some);
}
constexpr Better with(Better claims, Better more) {
  return static_cast<Better>(static_cast<unsigned>(claims) | static_cast<unsigned>(more));
}
constexpr Better without(Better claims, Better dropped) {
  return static_cast<Better>(static_cast<unsigned>(claims) & ~static_cast<unsigned>(dropped));
}

// All that may be claimed. Clocks and rounds must be equal, and it may only be better to owe less.
Claims possible_claims(const LaterStep& step);

// Cuts `claims` down to those that follow from the way in which each operator rises or falls with its operands. The
// better node then takes the same inputs. It costs one pass over the terms for each 64 registers.
Job prove_by_signs(const LaterStep& step, Claims& claims, Budget& budget);

// Drops claims that a sampled node refutes.
Job refute_on_sample(const LaterStep& step, const Claims& proved, Claims& claims, NodeSample& sample, Budget& budget);

// Cuts `claims` down to those in `proved` and those that SAT proves. The better node may take other inputs,
// where the step lets it.
Job prove_by_sat(const LaterStep& step, const Claims& proved, Claims& claims, Budget& budget);

}  // namespace stcsp::detail
