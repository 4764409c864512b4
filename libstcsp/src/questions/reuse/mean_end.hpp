// The end of a plan for a model with a cost and no goal: the loop of least mean among all that can be reached.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "questions/reuse/paths.hpp"

namespace stcsp::detail::reuse {

struct MeanEnd {
  std::uint32_t path = 0;  // the start that it goes on from
  Trace rest;              // its letters end with the cost
};

// No restriction may lie after the starts.
std::optional<MeanEnd> least_mean_end(const std::vector<std::uint32_t>& starts, const PathTree& tree,
                                      const QueryCall& call);

}  // namespace stcsp::detail::reuse
