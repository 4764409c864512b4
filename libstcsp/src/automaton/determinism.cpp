#include "automaton/determinism.hpp"

#include <algorithm>
#include <functional>
#include <span>

namespace stcsp::detail {
namespace {

// May reorder them.
bool all_distinct(std::span<std::uint64_t> points) {
  constexpr std::size_t kFewPoints = 8;
  if (points.size() <= kFewPoints) {
    bool equal = false;
    for (std::size_t later = 1; later < points.size(); ++later) {
      for (std::size_t earlier = 0; earlier < later; ++earlier) equal |= points[earlier] == points[later];
    }
    return !equal;
  }
  if (std::ranges::adjacent_find(points, std::greater_equal()) == points.end()) return true;
  std::ranges::sort(points);
  return std::ranges::adjacent_find(points) == points.end();
}

}  // namespace

DeterminismCheck::DeterminismCheck(const AutomatonData& automaton, StateId begin, StateId end, Budget& budget)
    : automaton_(automaton),
      all_variables_(all_variables(automaton)),
      first_edge_(automaton.first_edge[begin]),
      overlaps_(budget) {
  std::vector<LabelLayout::Bounds> ranged;
  bool in_first_word = true;
  for (const std::size_t variable : all_variables_) {
    const auto& [low, high] = automaton.layout.variables[variable];
    if (!automaton.labels.is_own(low) && !automaton.labels.is_own(high)) continue;
    own_variables_.push_back(variable);
    in_first_word = in_first_word && low.word == 0 && high.word == 0;
    if (low != high) ranged.push_back({low, high});
  }
  if (own_variables_.empty() || !in_first_word) return;
  budget.admit((automaton.first_edge[end] - first_edge_) * sizeof(std::uint64_t));
  points_.resize(automaton.first_edge[end] - first_edge_);
  automaton.labels.read(first_edge_, points_.size(), 1, points_.data());
  // A variable that has a range on some edge of the automaton may still have single values on all of these.
  for (const LabelLayout::Bounds& bounds : ranged) {
    const auto is_single = [&](const std::uint64_t& label) {
      return bounds.min.read(&label) == bounds.max.read(&label);
    };
    if (!std::ranges::all_of(points_, is_single)) points_.clear();
  }
}

std::optional<EdgePair> DeterminismCheck::overlapping_edges(StateId state) {
  const std::size_t first = automaton_.first_edge[state];
  const std::size_t count = automaton_.first_edge[state + 1] - first;
  if (count < 2) return std::nullopt;
  const bool one_row = automaton_.labels.share_a_row(first, first + count);
  if (one_row && !points_.empty() && all_distinct(std::span(points_).subspan(first - first_edge_, count))) {
    return std::nullopt;
  }
  const std::vector<std::size_t>& variables = one_row ? own_variables_ : all_variables_;
  boxes_.reset(variables.size());
  boxes_.add_labels_of(automaton_, state, variables);
  std::optional<EdgePair> pair;
  overlaps_.find(boxes_, [&](BoxId left, BoxId right) {
    pair = {left, right};
    return false;
  });
  return pair;
}

}  // namespace stcsp::detail
