// `unsatisfiable` reads as "the goal cannot be reached", where it may only be that the runs end.
#pragma once

#include <string>

#include "stcsp/solve.hpp"

namespace stcsp::tools {

// A whole line if a finite run reaches the goal, or if that stays open and runs may end. Else empty. `search` is what
// gave the verdict. Unless it is to be `thorough`, this takes a small share of that work.
std::string unsatisfiable_note(const Model& model, Options options, const Statistics& search, bool thorough);

}  // namespace stcsp::tools
