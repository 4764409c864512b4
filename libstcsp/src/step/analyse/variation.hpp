// Finds out where the value of an input matters, so that elsewhere one edge can carry a range of values. If x is read
// only by `next alarm == (armed and x gt 99)`, then a node that is not armed needs one edge for all of x, and one that
// is armed needs two, with a cut at 100.
#pragma once

#include <span>

#include "step/analyse/choice.hpp"
#include "step/analyse/focus.hpp"
#include "step/trie.hpp"

namespace stcsp::detail {

// Sets `single` and the cuts, so that `roots` have one value on each edge, whatever is chosen later.
void group_values(Terms& terms, std::span<const Trie> tries, Focus& focus, std::span<const Term> roots,
                  Choice<Term>& choice, Budget& budget);

}  // namespace stcsp::detail
