// The distances to the goal in a projection, and how much of each action's weight they need.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "reduce/bounds/projection.hpp"

namespace stcsp::detail {

struct Distances {
  std::vector<Weight> by_state;
  std::shared_ptr<const DistanceTable> table;  // the same, or less where there are too many different ones
  // For each state that is neither dead nor a goal, the first edge of a lightest path. Its `source` is the next state.
  std::vector<Projection::Edge> ways;
};

// `weights` has one for each action. `with_extras` adds the parts of the cost that the projection sees.
Distances find_distances(const Projection& projection, std::span<const Weight> weights, bool with_extras,
                         Budget& budget);

// For each group of actions, the least weight that keeps these distances. It is negative for one that only leads away.
std::vector<Weight> needed_weights(const Projection& projection, std::span<const Weight> distances, bool with_extras);

}  // namespace stcsp::detail
