// Widens one state to a cube of states that all take the same step.
#pragma once

#include <cstdint>
#include <vector>

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// Bits of the state, each plain or negated, in ascending order. It stands for the states in which all are true.
using Cube = Wires;

class Lifter {
 public:
  Lifter(const Circuit& circuit, Budget& budget);

  // `leaves` are a state and inputs whose later step keeps the constraints and ends in `target`. Returns a cube around
  // that state in which the same inputs do so for every state.
  Cube lift(const std::vector<bool>& leaves, const Cube& target);

 private:
  [[nodiscard]] bool value(Wire wire) const { return (values_[node_of(wire)] != 0) != is_negated(wire); }
  [[nodiscard]] float cost(Wire wire) const { return costs_[node_of(wire)]; }
  void evaluate(const std::vector<bool>& leaves);

  const Circuit& circuit_;
  Budget& budget_;
  std::vector<std::uint32_t> gates_;  // of the later step
  std::vector<std::uint8_t> values_;
  std::vector<float> costs_;  // about how many bits of the state it takes to force each node's value
};

}  // namespace stcsp::detail
