// Finds out where the value of an input matters, so that elsewhere one edge can carry a range of values.
#pragma once

#include <span>

#include "step/analyse/choice.hpp"
#include "step/analyse/focus.hpp"

namespace stcsp::detail {

// Sets `single`, `cut` and `cuts`, so that `roots` have one value on each edge, whatever is chosen later.
void group_values(Terms& terms, Focus& focus, std::span<const Term> roots, Choice<Term>& choice, Budget& budget);

}  // namespace stcsp::detail
