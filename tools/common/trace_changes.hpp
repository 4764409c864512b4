// A trace for people to read, as --changes prints it.
#pragma once

#include <cstddef>
#include <ostream>
#include <vector>

#include "stcsp/values.hpp"

namespace stcsp::tools {

// A line for each time, with the values that differ from the time before. A line `loop:` stands before those that
// repeat. `open` has the places of the variables that have no value at the last time.
void write_changes(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace,
                   const std::vector<std::size_t>& open = {});

}  // namespace stcsp::tools
