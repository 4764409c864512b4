// The loop of least mean cost in an automaton.
#pragma once

#include <cstddef>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A run whose loop has the least mean of one variable. It ignores acceptance.
// The automaton must have a state.
Trace least_mean_run(const AutomatonData& automaton, std::size_t variable, Budget& budget);

}  // namespace stcsp::detail
