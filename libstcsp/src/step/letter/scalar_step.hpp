// The transition system as straight-line code on one node and one value for each input.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "normalise/transition_system.hpp"
#include "step/trie.hpp"

namespace stcsp::detail {

// Nothing is chosen here, so this needs none of the analysis behind Step, and is made in time linear in the terms.
class ScalarStep {
 public:
  ScalarStep(const TransitionSystem& system, Budget& budget);

  // One thread's working memory: the registers, the inputs, and then a slot for each other term.
  [[nodiscard]] const std::vector<Value>& fresh_slots() const { return slots_; }
  // Whether the constraints hold. If so, writes the next value of each register. The inputs must lie in their ranges.
  bool apply(std::span<const Value> node, std::span<const Value> inputs, Value* next, Value* slots) const;

 private:
  struct Instruction {
    Kind kind = Kind::Constant;
    std::uint32_t out = 0;
    std::uint32_t index = 0;  // of an array, a trie or a predicate
    std::uint32_t first = 0;  // in operands_
    std::uint32_t count = 0;
  };

  std::uint32_t trie_for(const Terms& terms, std::uint32_t table, Budget& budget);
  Value evaluate(const Instruction& instruction, Value* slots) const;
  Value evaluate_relation(const Instruction& instruction, Value* slots) const;

  std::vector<Instruction> code_;
  std::vector<std::uint32_t> operands_;
  std::vector<std::uint32_t> checks_;
  std::vector<std::uint32_t> next_;
  std::vector<Value> slots_;
  std::size_t spare_ = 0;  // the slots from here on can hold the operands of any one relation
  std::vector<ConstantArray> arrays_;
  std::vector<Trie> tries_;
  std::vector<std::uint32_t> trie_of_table_;  // plus 1; 0 for none yet
  std::vector<GuardedPredicate> predicates_;
};

}  // namespace stcsp::detail
