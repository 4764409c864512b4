// Removes the states that lie on no accepted run.
#pragma once

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Keeps, in their order, the states that can be reached and lead to an accepting cycle. Every target must be a state.
AutomatonData trimmed(const AutomatonData& automaton, Budget& budget);

}  // namespace stcsp::detail
