// The cheapest way to the goal, by Dijkstra's algorithm over the step.
#pragma once

#include <cstdint>
#include <optional>

#include "explore/node_set.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

struct CheapestRun {
  Trace trace;  // its letters end with the cost
  std::uint64_t goal_time = 0;
  Value cost = 0;
};

// The step has aligned untils, and its last variable is the cost of `cost_lag` steps ago, which is at least its goal
// lag. The run is the same for every store and thread count. Throws InputError if its cost is no Value.
std::optional<CheapestRun> find_cheapest_run(const Step& step, std::uint64_t cost_lag, NodeSet& nodes,
                                             Statistics& statistics, Budget& budget);

}  // namespace stcsp::detail
