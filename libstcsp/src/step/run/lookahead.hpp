// Prefix-k consistency: a child is handed over only if it can go on for k - 1 more steps, and is no known dead end.
#pragma once

#include <memory>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

// Looking further costs exponentially more than pruning afterwards, and changes no result.
inline constexpr unsigned kLongestPrefix = 8;

// Takes k steppers of `step` that do not look ahead.
std::unique_ptr<Stepper> with_lookahead(const Step& step, std::vector<std::unique_ptr<Stepper>> steppers);

}  // namespace stcsp::detail
