// Saturated cost partitioning (Seipp, Keller and Helmert, 2020). The projections take turns. Each is solved with what
// is left of every action's weight, and then takes only what it needs to keep its distances. The shares of an action
// add up to no more than its weight, so the sum of the distances is a lower bound.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "reduce/bounds/refinement.hpp"

namespace stcsp::detail {

class CostPartitioner {
 public:
  // All arguments must outlive it.
  CostPartitioner(std::span<const SolvedProjection> projections, const ProjectedModel& model);

  // The turns suit the node `favoured`. A table that is 0 for all `samples` is left out. Threads may call it at once.
  [[nodiscard]] TableSum partition(const std::uint64_t* favoured, std::span<const std::uint64_t> samples,
                                   Budget& budget) const;

 private:
  std::span<const SolvedProjection> projections_;
  const ProjectedModel& model_;
  std::vector<double> contested_;  // for each projection, the weight that it needs and others do too
};

// The weight of each key in the table.
std::vector<Weight> look_up(const DistanceTable& table, std::span<const std::uint64_t> keys,
                            const ProjectedModel& model);

}  // namespace stcsp::detail
