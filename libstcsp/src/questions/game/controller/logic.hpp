// A strategy as logic. Its size follows the structure of the game and not the number of states.
//
// It works on an array of bits, one for each node: false, the state, the inputs, the controller's choices, and the
// gates. A step sets the input bits, finds each choice by a walk through a decision diagram, evaluates the gates in
// order, and reads the outputs and the next state off them.
//
// A strategy from an antichain has no diagrams. It tries the values of its choices in turn, and takes the first that
// keeps the constraints and leads to a state at least as good as a row of the antichain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "automaton/names.hpp"
#include "symbolic/circuit/words.hpp"

namespace stcsp::detail {

// The worst states that are known to be won.
struct Antichain {
  // A register, as some bits of StrategyLogic::next. If less is better they are inverted, so greater is always better.
  struct Column {
    std::uint32_t first_bit = 0;
    std::uint32_t bits = 0;
    bool inverted = false;
  };

  std::vector<std::uint32_t> tried;  // the nodes of the choices
  std::vector<Column> columns;
  std::size_t equal_columns = 0;     // the first ones, which have no order and must match
  std::vector<std::uint32_t> cells;  // row after row, sorted; none if the strategy has diagrams

  [[nodiscard]] std::size_t rows() const { return cells.empty() ? 0 : cells.size() / columns.size(); }
};

struct StrategyLogic {
  // Twice the place of a test, plus 1 if its result is negated. Test 0 stands for false.
  using Branch = std::uint32_t;
  struct Test {
    std::uint32_t node = 0;
    Branch low = 0;
    Branch high = 0;
  };
  struct Choice {
    std::uint32_t node = 0;
    Branch root = 0;
  };

  std::vector<std::uint8_t> initial;  // the state, which is the nodes from 1 on; its first bit says if it is accepting
  std::vector<Test> tests{Test{}};
  std::vector<Choice> choices;  // each may read those before it
  std::size_t first_gate = 0;
  std::vector<Gate> gates;
  std::vector<BitVector> values;  // for each variable; those of an input are its nodes
  std::vector<BitVector> leaves;  // for each variable, the nodes that hold its value where it is given or chosen
  Wire assumed = Wire::True;
  Wire legal = Wire::True;        // with an antichain, whether the constraints hold
  std::optional<Branch> allowed;  // of a shield: whether the choices keep the game won
  Antichain antichain;
  Wires next;
};

// Immutable, so threads may share it.
struct CircuitStrategy {
  std::vector<Variable> variables;
  Roles roles;
  bool simultaneous = false;
  StrategyLogic logic;

  // The memory of a play at its start.
  [[nodiscard]] std::vector<std::uint8_t> start() const;
  [[nodiscard]] static bool accepting(std::span<const std::uint8_t> memory) { return memory[1] != 0; }
  // `inputs` and `outputs` follow `roles`. If an input is outside its range or an assumption is broken, it leaves the
  // state and the outputs as they were and returns false. It allocates nothing.
  bool step(std::span<std::uint8_t> memory, std::span<const Value> inputs, std::span<Value> outputs) const;
  // In a simultaneous game, the outputs of the coming step.
  void choose(std::span<std::uint8_t> memory, std::span<Value> outputs) const;
  // For a shield: whether it allows the move. A simultaneous game does not read the inputs.
  bool allows(std::span<std::uint8_t> memory, std::span<const Value> inputs, std::span<const Value> outputs) const;
  // As step(), with outputs that it allows.
  bool follow(std::span<std::uint8_t> memory, std::span<const Value> inputs, std::span<const Value> outputs) const;
};

}  // namespace stcsp::detail
