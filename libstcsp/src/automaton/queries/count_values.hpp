// The number of combinations of values that some variables take in the solutions.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// In decimal digits.
std::string count_combinations(const AutomatonData& automaton, std::vector<std::size_t> variables, Budget& budget);

}  // namespace stcsp::detail
