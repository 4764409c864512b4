// A transition system's step where something is known of the registers. At time 0, `first x == 3` makes x a constant;
// later it vanishes, and `next x == x + 1` makes x a register. Only the inputs that are left have to be chosen.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <unordered_set>
#include <vector>

#include "normalise/terms/walk.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

struct SpecialisedStep {
  std::vector<Term> constraints;
  std::vector<Term> next;    // for each register
  std::vector<Term> inputs;  // for each input: its leaf if it is still to be chosen, else its value
  std::vector<Term> others;  // any terms that the caller wants rewritten in the same way

  // Whether the input stands for itself, and not for a value that the constraints define.
  [[nodiscard]] bool is_open(const Terms& terms, std::size_t input) const {
    return terms.kind(inputs[input]) == Kind::Input && terms.index(inputs[input]) == input;
  }
};

class Specialiser {
 public:
  // Whether `equation` may be used to replace `solved.leaf`.
  using Filter = std::function<bool(Term equation, const Solved& solved)>;

  // `known` has the ranges of the first few registers. Their leaves get these ranges, or become constants.
  Specialiser(TransitionSystem& system, std::span<const Range> known, Budget& budget, std::vector<Term> others = {});

  // The next substitute() puts `value` in the place of `leaf`.
  void replace(Term leaf, Term value);
  // Calls replace() for inputs that an equation defines, and turns that equation into a check of the input's range.
  // Returns whether it did. After substitute() it may find more.
  bool define_inputs(const Filter& allowed);
  void substitute();
  // Both in turn, until no more is found.
  void define_in_rounds(
      int most_rounds, const Filter& allowed = [](Term, const Solved&) { return true; });

  SpecialisedStep step;

 private:
  bool may_lead_to(Term value, Term leaf);

  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  std::map<Term, Term> meanings_;
  std::unordered_set<Term> read_by_definitions_;
};

// The step while the clock is in `times`, with each input that an equation defines replaced by its value. The clock's
// leaf has the range `times`; all other leaves are those of the system. `others` are rewritten along with it.
SpecialisedStep specialise(TransitionSystem& system, Range times, Budget& budget, std::vector<Term> others = {});

// The times from which on the step no longer changes: the clock has stopped.
inline Range steady_times(const TransitionSystem& system) {
  return {system.registers[0].range.max, system.registers[0].range.max};
}

}  // namespace stcsp::detail
