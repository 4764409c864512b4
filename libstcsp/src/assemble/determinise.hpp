// The subset construction, for a search that had to guess.
#pragma once

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// `guessing` has no dead end, its labels may overlap, and the successors of its accepting states are accepting.
// Every wrong guess must die after a bounded time. Then a subset can wait until all its members accept, which makes
// the result weak. The result does not depend on how the states and edges of `guessing` are ordered.
AutomatonData determinise(const AutomatonData& guessing, Budget& budget);

}  // namespace stcsp::detail
