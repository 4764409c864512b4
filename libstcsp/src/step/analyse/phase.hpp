// A phase is the transition system at some times, simplified for them. At time 0, `first x == 3` makes x a constant;
// later it vanishes, and `next x == x + 1` makes x a register. Only the inputs that are left have to be chosen.
#pragma once

#include <cstddef>
#include <vector>

#include "normalise/transition_system.hpp"

namespace stcsp::detail {

struct Phase {
  std::vector<Term> constraints;
  std::vector<Term> whole_constraints;  // the same, with no `alldifferent` split into pairs
  std::vector<Term> next;               // for each register
  std::vector<Term> inputs;             // for each input: its leaf if it is still to be chosen, else its value

  // Whether the input stands for itself, and not for a value that the constraints define.
  [[nodiscard]] bool is_open(const Terms& terms, std::size_t input) const {
    return terms.kind(inputs[input]) == Kind::Input && terms.index(inputs[input]) == input;
  }
};

// Narrows the inputs by their bounds, and replaces those that an equation defines.
Phase simplify_phase(TransitionSystem& system, Range times, Budget& budget);

// The inputs that the phase has to choose, in a good order. One that nothing reads is left out.
std::vector<Term> order_choices(const TransitionSystem& system, const Phase& phase, Budget& budget);

}  // namespace stcsp::detail
