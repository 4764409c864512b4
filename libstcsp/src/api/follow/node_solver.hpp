// The search behind check() and Monitor::can_continue(), as the caller's options ask for it.
#pragma once

#include "explore/follow/continuation.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

// Both must outlive the result.
NodeSolver make_node_solver(const Options& options, Statistics& statistics);

}  // namespace stcsp::detail
