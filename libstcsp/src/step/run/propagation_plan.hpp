// Decides where propagation pays. It costs as much as thousands of lanes of straight-line code, so it is worth running
// only on a lane below which that code would waste much more.
//
// The first descent from a batch is a sample of its whole subtree (Knuth 1975): if its levels fan out by 10, 9 and 8,
// a lane stands for about 720 lanes three levels down. What those cost, beyond the paths to the children that the
// sample found, is the waste. The estimate needs no history, so the tree of batches depends on the keys alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "step/program.hpp"

namespace stcsp::detail {

// Costs are in units of one simple instruction on one lane.
struct PropagationPlan {
  std::size_t level = 0;       // the first whose lanes are worth propagating
  double cost_of_a_value = 0;  // of its choice, with all below
};

// The descent went from level `first` to the last level of `fan_outs`, with `counts` lanes at each. The fan-out of the
// phase's last level is the share of its lanes that are children.
std::optional<PropagationPlan> plan_propagation(const PhaseCode& phase, std::size_t first,
                                                std::span<const double> fan_outs, std::span<const std::size_t> counts);

// The first lanes of a batch tend to branch the most, as in a chain `x[0] <= x[1] <= ...`. Over thousands of levels
// even a slight excess would compound into a vast estimate, so it counts as none.
constexpr double without_bias(double fan_out) { return fan_out > 1 && fan_out < 1.0625 ? 1 : fan_out; }

// The cost of propagation with this effort.
double cost_of_propagating(std::uint64_t effort);

// How many values are scanned for each propagation of `cost`.
std::uint64_t scan_length(double cost, double cost_of_a_value);

}  // namespace stcsp::detail
