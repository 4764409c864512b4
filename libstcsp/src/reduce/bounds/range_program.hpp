// Evaluates terms on ranges. The result of a term holds every value that it takes while its leaves stay in theirs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

// A register by its number, or an input by its number plus the count of registers.
using Slot = std::uint32_t;

inline Slot slot_of(const Terms& terms, Term leaf, std::size_t registers) {
  return terms.index(leaf) + static_cast<Slot>(terms.kind(leaf) == Kind::Input ? registers : 0);
}

// For one thread. It can be compiled many times, and then reuses its memory.
class RangeProgram {
 public:
  RangeProgram(const Terms& terms, std::size_t registers) : terms_(terms), registers_(registers) {}

  // A leaf whose slot is not `known` may have any value of its range, so what reads only those is computed here.
  void compile(std::span<const Term> roots, const std::vector<bool>& known);
  // `slots` has a range for each known slot.
  void run(std::span<const Range> slots);
  [[nodiscard]] Range result(std::size_t root) const { return values_[roots_[root]]; }
  // False for a truth value of the last compilation that is open or true, whatever the known slots hold.
  [[nodiscard]] bool may_refute(Term term) const { return visits_[number(term)].may_fail; }

  std::uint64_t work = 0;  // so far, in about nanoseconds

 private:
  using Place = std::uint32_t;  // in `values_`

  struct Instruction {
    Kind kind;
    Term term;
    Range always;
    Place out;
    std::uint32_t first;  // in `operands_`; for a leaf, its slot
    std::uint32_t count;
  };
  struct Visit {
    std::uint32_t compilation = 0;
    Place place = 0;
    bool varies = false;
    bool may_fail = false;  // whether the known slots can show it to be 0
    bool may_hold = false;  // or not to be 0
  };

  void add(Term term, const std::vector<bool>& known);
  [[nodiscard]] Range evaluate(const Instruction& instruction);
  [[nodiscard]] Range evaluate_relation(const Instruction& instruction);
  [[nodiscard]] Range operand(const Instruction& instruction, std::size_t place) const {
    return values_[operands_[instruction.first + place]];
  }

  const Terms& terms_;
  std::size_t registers_;
  std::vector<Visit> visits_;  // by term
  std::uint32_t compilation_ = 0;
  std::vector<Term> pending_;
  std::vector<Instruction> code_;
  std::vector<Place> operands_;
  std::vector<Place> roots_;
  std::vector<Range> values_;
  std::vector<Value> arguments_;
};

}  // namespace stcsp::detail
