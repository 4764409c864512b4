// Pictures, drawn by Graphviz in a process of its own.
#pragma once

#include <iosfwd>
#include <string>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// The path of the program `dot`. Throws InputError if it is not on the PATH.
std::string find_graphviz();

void write_svg(std::ostream& out, const AutomatonData& automaton, Budget& budget);

}  // namespace stcsp::detail
