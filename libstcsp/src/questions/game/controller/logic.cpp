#include "questions/game/controller/logic.hpp"

#include <algorithm>

#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

bool wire_value(std::span<const std::uint8_t> bits, Wire wire) {
  return (bits[node_of(wire)] != 0) != is_negated(wire);
}

void evaluate_strategy(const StrategyLogic& logic, std::span<std::uint8_t> bits) {
  for (const StrategyLogic::Choice& choice : logic.choices) {
    StrategyLogic::Branch at = choice.root;
    while (at > 1) {
      const StrategyLogic::Test& test = logic.tests[at >> 1U];
      at = (bits[test.node] != 0 ? test.high : test.low) ^ (at & 1U);
    }
    bits[choice.node] = static_cast<std::uint8_t>(at);
  }
  std::size_t node = logic.first_gate;
  for (const Gate& gate : logic.gates) {
    bits[node++] = wire_value(bits, wire_value(bits, gate.condition) ? gate.then : gate.otherwise) ? 1 : 0;
  }
}

void read_outputs(const CircuitStrategy& strategy, std::span<const std::uint8_t> bits, std::span<Value> outputs) {
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    outputs[place] =
        strategy.logic.values[strategy.roles.outputs[place]].read([&](Wire wire) { return wire_value(bits, wire); });
  }
}

}  // namespace

// The nodes are followed by room for the next state.
std::vector<std::uint8_t> CircuitStrategy::start() const {
  std::vector<std::uint8_t> memory(logic.first_gate + logic.gates.size() + logic.next.size());
  std::ranges::copy(logic.initial, memory.begin() + 1);
  return memory;
}

bool CircuitStrategy::step(std::span<std::uint8_t> memory, std::span<const Value> inputs,
                           std::span<Value> outputs) const {
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    const BitVector& word = logic.values[roles.inputs[place]];
    if (!word.range.contains(inputs[place])) return false;
    const std::uint64_t code = spread({word.range.min, inputs[place]});
    for (std::size_t bit = 0; bit < word.bits.size(); ++bit) memory[node_of(word.bits[bit])] = code >> bit & 1U;
  }
  evaluate_strategy(logic, memory);
  if (!wire_value(memory, logic.assumed)) return false;
  read_outputs(*this, memory, outputs);
  const std::span<std::uint8_t> next = memory.last(logic.next.size());
  for (std::size_t bit = 0; bit < next.size(); ++bit) next[bit] = wire_value(memory, logic.next[bit]) ? 1 : 0;
  std::ranges::copy(next, memory.begin() + 1);
  return true;
}

void CircuitStrategy::choose(std::span<std::uint8_t> memory, std::span<Value> outputs) const {
  evaluate_strategy(logic, memory);
  read_outputs(*this, memory, outputs);
}

}  // namespace stcsp::detail
