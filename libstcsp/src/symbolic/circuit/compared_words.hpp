// Finds the registers and inputs that meet in arithmetic. With one word after another, a decision diagram for
// `a + b == c` has to tell apart all values of the first ones; with their bits interleaved it holds only a carry.
#pragma once

#include <cstdint>
#include <vector>

#include "symbolic/circuit/step_terms.hpp"

namespace stcsp::detail {

// Lists of words, of which the registers are numbered first and the inputs after them. Only wide words are listed, and
// only where they have many bits together.
std::vector<std::vector<std::uint32_t>> find_compared_words(const Terms& terms, const StepTerms& step, Budget& budget);

}  // namespace stcsp::detail
