#include "reduce/bounds/cost_partition.hpp"

#include <algorithm>
#include <numeric>

namespace stcsp::detail {
namespace {

template <class Visit>
void for_each_need(const Projection& graph, std::span<const Weight> needed, const Visit& visit) {
  for (std::size_t group = 0; group < needed.size(); ++group) {
    for (const std::uint32_t action : graph.groups[group].actions) visit(action, needed[group]);
  }
}

}  // namespace

std::vector<Weight> look_up(const DistanceTable& table, std::span<const std::uint64_t> keys,
                            const ProjectedModel& model) {
  const StateNumbers numbers(table.pattern, model.system);
  std::vector<Weight> weights;
  for (std::size_t at = 0; at < keys.size(); at += model.step.key_words)
    weights.push_back(table.at(numbers.of_key(&keys[at], model.step)));
  return weights;
}

CostPartitioner::CostPartitioner(std::span<const SolvedProjection> projections, const ProjectedModel& model)
    : projections_(projections), model_(model) {
  std::vector<double> surplus(model.weights.begin(), model.weights.end());
  for (const SolvedProjection& solved : projections) {
    for_each_need(solved.graph, solved.needed, [&](std::uint32_t action, Weight need) {
      surplus[action] -= static_cast<double>(std::max<Weight>(need, 0));
    });
  }
  for (const SolvedProjection& solved : projections) {
    double& contested = contested_.emplace_back(1);
    for_each_need(solved.graph, solved.needed, [&](std::uint32_t action, Weight need) {
      if (need > 0) contested += std::clamp(-surplus[action], 0.0, static_cast<double>(need));
    });
  }
}

// A projection comes early if it gives much and takes little from the others.
TableSum CostPartitioner::partition(const std::uint64_t* favoured, std::span<const std::uint64_t> samples,
                                    Budget& budget) const {
  std::vector<double> scores;
  for (std::size_t index = 0; index < projections_.size(); ++index) {
    const Weight own = look_up(*projections_[index].table, {favoured, model_.step.key_words}, model_)[0];
    scores.push_back(static_cast<double>(own) / contested_[index]);
  }
  std::vector<std::size_t> turns(projections_.size());
  std::iota(turns.begin(), turns.end(), 0);
  std::ranges::stable_sort(turns, std::greater(), [&](std::size_t index) { return scores[index]; });

  std::vector<Weight> left = model_.weights;
  std::vector<bool> taken(model_.actions.cost_parts);
  TableSum sum;
  for (const std::size_t index : turns) {
    const Projection& graph = projections_[index].graph;
    const bool with_extras = std::ranges::none_of(graph.cost_parts, [&](std::uint32_t part) { return taken[part]; });
    const Distances distances = find_distances(graph, left, with_extras, budget);
    const auto counts = [](Weight weight) { return weight != 0 && weight != kDeadEnd; };
    if (std::ranges::none_of(look_up(*distances.table, samples, model_), counts)) continue;
    sum.push_back(distances.table);
    for_each_need(graph, needed_weights(graph, distances.by_state, with_extras),
                  [&](std::uint32_t action, Weight need) { left[action] = std::min(left[action] - need, kHeaviest); });
    for (const std::uint32_t part : graph.cost_parts) taken[part] = taken[part] || with_extras;
  }
  return sum;
}

}  // namespace stcsp::detail
