// The lines that stcsp-query prints.
#pragma once

#include <string>
#include <vector>

#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::tools {

// Like `3 states, 1 edge`.
std::string size_in_words(const Automaton& automaton);

// What `info` prints.
std::string describe_automaton(const Automaton& automaton, const std::vector<std::vector<Range>>& values);

}  // namespace stcsp::tools
