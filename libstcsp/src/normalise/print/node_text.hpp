// A node as the pair of Lee, Lee and Zhong: a constraint set and historic values.
#pragma once

#include <span>
#include <string>

#include "normalise/transition_system.hpp"

namespace stcsp::detail {

// `node` has a value for each register. The constraint set is shown as what it asks of the next letter, and the goals
// and other constraints that are still pending. It adds terms to the system.
std::string node_text(TransitionSystem& system, std::span<const Variable> streams, std::span<const Value> node,
                      Budget& budget);

}  // namespace stcsp::detail
