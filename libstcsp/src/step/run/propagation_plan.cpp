#include "step/run/propagation_plan.hpp"

#include <algorithm>

#include "step/thresholds.hpp"

namespace stcsp::detail {

double cost_of_propagating(std::uint64_t effort) { return 2000 + 50 * static_cast<double>(effort); }

std::uint64_t scan_length(double cost, double cost_of_a_value) {
  return static_cast<std::uint64_t>(kWastePerPropagation * std::max(2 * cost / cost_of_a_value, 0.25));
}

std::optional<PropagationPlan> plan_propagation(const PhaseCode& phase, std::size_t first,
                                                std::span<const double> fan_outs, std::span<const std::size_t> counts) {
  constexpr double kAstronomical = 1e100;
  // The children of a propagated lane are sampled anew, and in a lopsided tree that may go on for many levels.
  std::uint64_t sample = 0;
  for (std::size_t level = first + 1; level < fan_outs.size(); ++level)
    sample += counts[level] * phase.levels[level].cost;
  const std::uint64_t samples = 4 + (fan_outs.size() - first) / 16;
  const double least_waste = kWastePerPropagation * phase.network->cost + static_cast<double>(samples * sample);
  std::optional<PropagationPlan> plan;
  // Of one lane of the level after `level`, with all below it.
  double cost = 0;
  double children = 1;
  double path_cost = 0;
  for (std::size_t level = fan_outs.size(); level-- > first;) {
    const double fan_out = fan_outs[level];
    if (fan_out * (cost - children * path_cost) > least_waste) plan = {level, cost};
    const auto own = static_cast<double>(phase.levels[level].cost);
    cost = std::min(own + fan_out * cost, kAstronomical);
    path_cost += own;
    children = std::min(children * fan_out, kAstronomical);
  }
  return plan;
}

}  // namespace stcsp::detail
