#include "questions/game/controller/logic.hpp"

#include <algorithm>
#include <utility>

#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

bool wire_value(std::span<const std::uint8_t> bits, Wire wire) {
  return (bits[node_of(wire)] != 0) != is_negated(wire);
}

std::uint8_t walk_tests(const StrategyLogic& logic, std::span<const std::uint8_t> bits, StrategyLogic::Branch at) {
  while (at > 1) {
    const StrategyLogic::Test& test = logic.tests[at >> 1U];
    at = (bits[test.node] != 0 ? test.high : test.low) ^ (at & 1U);
  }
  return static_cast<std::uint8_t>(at);
}

void evaluate_gates(const StrategyLogic& logic, std::span<std::uint8_t> bits) {
  std::size_t node = logic.first_gate;
  for (const Gate& gate : logic.gates) {
    bits[node++] = wire_value(bits, wire_value(bits, gate.condition) ? gate.then : gate.otherwise) ? 1 : 0;
  }
}

// Whether the next state is at least as good as some row of the antichain.
bool next_state_is_won(const StrategyLogic& logic, std::span<const std::uint8_t> bits) {
  const Antichain& won = logic.antichain;
  const std::size_t width = won.columns.size();
  // The first column in which a row differs from the state, or is better than it; and whether the row is less there.
  const auto compare = [&](std::size_t row, std::size_t columns) {
    for (std::size_t at = 0; at < columns; ++at) {
      const Antichain::Column& column = won.columns[at];
      std::uint32_t value = 0;
      for (std::uint32_t bit = 0; bit < column.bits; ++bit) {
        if (wire_value(bits, logic.next[column.first_bit + bit]) != column.inverted) value |= 1U << bit;
      }
      const std::uint32_t cell = won.cells[row * width + at];
      if (cell > value || (cell < value && at < won.equal_columns)) return std::pair(at, cell < value);
    }
    return std::pair(width, false);
  };
  std::size_t row = 0;
  for (std::size_t end = won.rows(); row < end;) {
    const std::size_t middle = row + (end - row) / 2;
    compare(middle, won.equal_columns).second ? row = middle + 1 : end = middle;
  }
  for (; row < won.rows(); ++row) {
    const std::size_t column = compare(row, width).first;
    if (column == width || column < won.equal_columns) return column == width;
  }
  return false;
}

void evaluate_strategy(const StrategyLogic& logic, std::span<std::uint8_t> bits) {
  for (const StrategyLogic::Choice& choice : logic.choices) bits[choice.node] = walk_tests(logic, bits, choice.root);
  const std::vector<std::uint32_t>& tried = logic.antichain.tried;
  for (std::size_t code = 0; code >> tried.size() == 0; ++code) {
    for (std::size_t bit = 0; bit < tried.size(); ++bit) bits[tried[bit]] = code >> bit & 1U;
    evaluate_gates(logic, bits);
    if (tried.empty() || (wire_value(bits, logic.legal) && next_state_is_won(logic, bits))) return;
  }
}

// Returns false if a value is outside its range.
bool set_leaves(const StrategyLogic& logic, std::span<std::uint8_t> bits, std::span<const std::size_t> variables,
                std::span<const Value> values) {
  for (std::size_t place = 0; place < values.size(); ++place) {
    const BitVector& word = logic.leaves[variables[place]];
    if (!word.range.contains(values[place])) return false;
    const std::uint64_t code = spread({word.range.min, values[place]});
    for (std::size_t bit = 0; bit < word.bits.size(); ++bit) bits[node_of(word.bits[bit])] = code >> bit & 1U;
  }
  return true;
}

void take_next_state(const StrategyLogic& logic, std::span<std::uint8_t> memory) {
  const std::span<std::uint8_t> next = memory.last(logic.next.size());
  for (std::size_t bit = 0; bit < next.size(); ++bit) next[bit] = wire_value(memory, logic.next[bit]) ? 1 : 0;
  std::ranges::copy(next, memory.begin() + 1);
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
  if (!set_leaves(logic, memory, roles.inputs, inputs)) return false;
  evaluate_strategy(logic, memory);
  if (!wire_value(memory, logic.assumed)) return false;
  read_outputs(*this, memory, outputs);
  take_next_state(logic, memory);
  return true;
}

// An output that an equation defines is no choice, so its value is compared.
bool CircuitStrategy::allows(std::span<std::uint8_t> memory, std::span<const Value> inputs,
                             std::span<const Value> outputs) const {
  if (!simultaneous && !set_leaves(logic, memory, roles.inputs, inputs)) return false;
  if (!set_leaves(logic, memory, roles.outputs, outputs)) return false;
  evaluate_gates(logic, memory);
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    const BitVector& word = logic.values[roles.outputs[place]];
    if (word.read([&](Wire wire) { return wire_value(memory, wire); }) != outputs[place]) return false;
  }
  return walk_tests(logic, memory, logic.allowed.value_or(0)) != 0 &&
         (simultaneous || wire_value(memory, logic.assumed));
}

bool CircuitStrategy::follow(std::span<std::uint8_t> memory, std::span<const Value> inputs,
                             std::span<const Value> outputs) const {
  if (!set_leaves(logic, memory, roles.inputs, inputs) || !allows(memory, inputs, outputs)) return false;
  if (!wire_value(memory, logic.assumed)) return false;
  take_next_state(logic, memory);
  return true;
}

void CircuitStrategy::choose(std::span<std::uint8_t> memory, std::span<Value> outputs) const {
  evaluate_strategy(logic, memory);
  read_outputs(*this, memory, outputs);
}

}  // namespace stcsp::detail
