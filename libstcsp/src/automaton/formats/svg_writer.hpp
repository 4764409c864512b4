// Pictures, drawn by Graphviz in a process of its own.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// The path of the program `dot`. Throws InputError if it is not on the PATH.
std::string find_graphviz();

// No `names` of variables stand for all.
void write_svg(std::ostream& out, const AutomatonData& automaton, Budget& budget,
               const std::vector<std::string>& names = {});

}  // namespace stcsp::detail
