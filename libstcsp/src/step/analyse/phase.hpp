// A phase is the transition system at some times, simplified for them.
#pragma once

#include <cstddef>
#include <vector>

#include "normalise/specialise.hpp"

namespace stcsp::detail {

struct Phase : SpecialisedStep {
  std::vector<Term> whole_constraints;  // the constraints, with no `alldifferent` split into pairs
};

// Narrows the inputs by their bounds, and replaces those that an equation defines.
Phase simplify_phase(TransitionSystem& system, Range times, Budget& budget);

// The inputs that the phase has to choose, in a good order. One that nothing reads is left out.
std::vector<Term> order_choices(const TransitionSystem& system, const Phase& phase, Budget& budget);

}  // namespace stcsp::detail
