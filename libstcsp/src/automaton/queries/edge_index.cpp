#include "automaton/queries/edge_index.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

constexpr std::size_t kRunLength = 16;
constexpr std::size_t kMostScannedEdges = 128;

// The bounding box of each run of `count` boxes.
template <class RangeOf>
Boxes bounds_of_runs(std::size_t count, std::size_t dimensions, RangeOf range_of, Budget& budget) {
  Ticker ticker(budget);
  Boxes bounds;
  bounds.reset(dimensions);
  for (std::size_t box = 0; box < count; ++box) {
    ticker.tick();
    const bool is_first = box % kRunLength == 0;
    const std::span<Range> bound = is_first ? bounds.add() : bounds[box / kRunLength];
    for (std::size_t at = 0; at < dimensions; ++at) {
      const Range range = range_of(box, at);
      bound[at] = is_first ? range : Range{std::min(bound[at].min, range.min), std::max(bound[at].max, range.max)};
    }
  }
  return bounds;
}

}  // namespace

std::optional<StateId> EdgeIndex::after(StateId state, const Letter& letter) {
  const std::size_t first = automaton_.first_edge[state];
  const std::size_t count = automaton_.first_edge[state + 1] - first;
  if (count <= kMostScannedEdges) return search(state, {}, 0, count, letter);
  // A tree costs several scans, so a state that is visited once gets none.
  const auto [entry, is_new] = trees_.try_emplace(state);
  if (is_new) return search(state, {}, 0, count, letter);
  if (entry->second.empty()) entry->second = build(first, count);
  return search(state, entry->second, 0, kRunLength, letter);
}

EdgeIndex::Levels EdgeIndex::build(std::size_t first, std::size_t count) {
  const std::size_t dimensions = automaton_.variables.size();
  const auto of_edge = [&](std::size_t edge, std::size_t at) { return automaton_.range(first + edge, at); };
  Levels levels{bounds_of_runs(count, dimensions, of_edge, budget_)};
  const auto of_box = [&](std::size_t box, std::size_t at) { return levels.back()[box][at]; };
  while (levels.back().size() > kRunLength) {
    levels.push_back(bounds_of_runs(levels.back().size(), dimensions, of_box, budget_));
  }
  return levels;
}

// Looks at a run of the last of `levels`, or with none at a run of the edges.
std::optional<StateId> EdgeIndex::search(StateId state, std::span<const Boxes> levels, std::size_t begin,
                                         std::size_t end, const Letter& letter) const {
  if (levels.empty()) {
    const std::size_t first = automaton_.first_edge[state];
    const std::size_t last = std::min<std::size_t>(first + end, automaton_.first_edge[state + 1]);
    for (std::size_t edge = first + begin; edge < last; ++edge) {
      if (automaton_.reads(edge, letter)) return automaton_.targets[edge];
    }
    return std::nullopt;
  }
  for (std::size_t box = begin; box < std::min(end, levels.back().size()); ++box) {
    if (!std::ranges::equal(levels.back()[box], letter, &Range::contains)) continue;
    const std::size_t run = box * kRunLength;
    if (const auto target = search(state, levels.first(levels.size() - 1), run, run + kRunLength, letter))
      return target;
  }
  return std::nullopt;
}

}  // namespace stcsp::detail
