// The search for all nodes, without those that projections show to be dead.
#pragma once

#include <memory>

#include "explore/memory_plan.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

// Returns the finished search. `step` is that of `system`, and may gain a test for dead ends.
std::unique_ptr<FullSearch> explore_live_nodes(TransitionSystem& system, Step& step, const LaterStages& later,
                                               const Options& options, Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
