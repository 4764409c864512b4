#include "questions/reuse/unrolled_graph.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace stcsp::detail::reuse {
namespace {

constexpr Threshold<std::size_t> kMostUnrolledArcs{"reuse.unrolled-arcs", 1 << 15, 24};
constexpr std::uint64_t kWidestPricedRange = 256;
// No path has so many prices below the first that their sum comes near half the second.
constexpr Value kLargestSmallPrice = Value{1} << 43;
constexpr Value kForbidden = Value{1} << 61;

}  // namespace

bool UnrolledGraph::unroll(const PathRules& rules, const QueryCall& call) {
  vertices_.assign(1, {shape_.node, 0, shape_.phase});
  arcs_.clear();
  slots_.clear();
  ends_.clear();
  std::uint32_t from = 0;
  for (std::uint32_t time = 0; time < shape_.length && from < vertices_.size(); ++time) {
    call.budget.poll();
    // Both go by an id and a phase.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> targets;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> slots;
    for (const std::size_t end = vertices_.size(); from < end && arcs_.size() <= most_arcs_; ++from) {
      const Vertex source = vertices_[from];
      rules.for_each_next_phase(source.phase, [&](std::uint32_t phase) {
        for (const KeptEdge& edge : call.expanded(source.node).edges(rules.sees_goal(phase))) {
          if (arcs_.size() > most_arcs_) return;
          const auto to = targets.try_emplace({edge.to, phase}, static_cast<std::uint32_t>(vertices_.size()));
          if (to.second) vertices_.push_back({edge.to, time + 1, phase});
          const auto slot = slots.try_emplace({edge.label, phase}, static_cast<std::uint32_t>(slots_.size()));
          if (slot.second) slots_.push_back({call.graph.label(edge.label), edge.label, time, phase});
          arcs_.push_back({from, to.first->second, slot.first->second});
        }
      });
    }
    if (arcs_.size() > most_arcs_) return false;
  }
  std::ranges::stable_sort(arcs_, {}, &Arc::to);
  for (auto arc = static_cast<std::uint32_t>(arcs_.size()); arc-- > 0;) vertices_[arcs_[arc].to].first_arc = arc;
  for (std::uint32_t vertex = 0; vertex < vertices_.size(); ++vertex) {
    const bool whole = rules.has_goal && vertices_[vertex].phase == rules.last_phase();
    if (whole || vertices_[vertex].time == shape_.length) ends_.push_back(vertex);
  }
  return true;
}

// Returns false if a price or a range is too large.
bool UnrolledGraph::price_slots(const PathRules& rules, const QueryCall& call) {
  const auto is_large = [](Value price) { return price > kLargestSmallPrice || price < -kLargestSmallPrice; };
  prices_.assign(slots_.size(), 0);
  for (std::size_t slot = 0; slot < slots_.size() && rules.cost_factor != 0; ++slot) {
    prices_[slot] = rules.cost(call.graph, slots_[slot].label, slots_[slot].time, slots_[slot].phase);
    if (is_large(prices_[slot])) return false;
  }
  const std::span<const std::size_t> touched = call.conditions.touched();
  for (const std::size_t variable : touched) {
    const Range range = call.conditions.range_of(variable);
    if (spread(range) >= kWidestPricedRange) return false;
    const Value largest = kLargestSmallPrice / static_cast<Value>(touched.size());
    if (!call.conditions.spell_out(variable, shape_.length, largest, kForbidden, cells_)) return false;
    const LabelLayout::Bounds bounds = call.graph.step().layout.variables[variable];
    const std::size_t width = spread(range) + 1;
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      const Slot& one = slots_[slot];
      const Value* row = cells_.data() + one.time * width;
      const std::size_t last = spread({range.min, bounds.max.read(one.words)});
      Value least = row[last];
      for (std::size_t cell = spread({range.min, bounds.min.read(one.words)}); cell < last; ++cell)
        least = std::min(least, row[cell]);
      if (one.phase != 0 && least != kForbidden) least = 0;
      prices_[slot] = std::min(prices_[slot] + least, kForbidden);
    }
  }
  return true;
}

std::uint32_t UnrolledGraph::path_to(std::uint32_t vertex, std::uint32_t start, PathTree& tree, Budget& budget) const {
  const auto last = static_cast<std::uint32_t>(tree.paths.size());
  if (vertex == 0) return start;
  tree.make_room(vertices_[vertex].time, budget);
  while (vertex != 0) {
    const Vertex& end = vertices_[vertex];
    const Arc* arc = &arcs_[end.first_arc];
    while (costs_[arc->from] + prices_[arc->slot] != costs_[vertex]) ++arc;
    const std::uint32_t parent = arc->from == 0 ? start : static_cast<std::uint32_t>(tree.paths.size() + 1);
    tree.paths.push_back({costs_[vertex], end.time, end.node, parent, slots_[arc->slot].label, end.phase});
    vertex = arc->from;
  }
  return last;
}

std::optional<std::vector<std::uint32_t>> UnrolledGraph::run(std::uint32_t start, std::size_t length, PathTree& tree,
                                                             const PathRules& rules, const QueryCall& call,
                                                             BestPath& best) {
  // A goal often comes just after the last price.
  length += rules.last_phase();
  const Path first = tree.paths[start];
  const std::size_t most_arcs = call.budget.threshold(kMostUnrolledArcs);
  if (call.conditions.priced_times() == 0 || call.conditions.has_history() || first.length != 0 || length > most_arcs)
    return std::nullopt;
  if (shape_.node != first.node || shape_.phase != first.phase || shape_.length != length || most_arcs_ != most_arcs) {
    shape_ = {.length = static_cast<std::uint32_t>(length), .node = first.node, .phase = first.phase};
    most_arcs_ = most_arcs;
    small_ = unroll(rules, call);
  }
  if (!small_ || !price_slots(rules, call)) return std::nullopt;

  costs_.assign(vertices_.size(), kForbidden);
  Value* const costs = costs_.data();
  const Value* const prices = prices_.data();
  costs[0] = 0;
  for (const Arc& arc : arcs_) costs[arc.to] = std::min(costs[arc.to], costs[arc.from] + prices[arc.slot]);

  const auto is_open = [&](std::uint32_t vertex) { return vertices_[vertex].phase != rules.last_phase(); };
  whole_.clear();
  for (const std::uint32_t vertex : ends_) {
    if (costs[vertex] < kForbidden / 2 && !is_open(vertex)) whole_.emplace_back(costs[vertex], vertex);
  }
  while (!whole_.empty()) {
    const auto cheapest = std::ranges::min_element(whole_);
    if (!best.beats({cheapest->first, vertices_[cheapest->second].time})) break;
    if (best.offer(path_to(cheapest->second, start, tree, call.budget))) break;
    call.budget.poll();
    *cheapest = whole_.back();
    whole_.pop_back();
  }
  std::vector<std::uint32_t> open;
  for (const std::uint32_t vertex : ends_) {
    if (costs[vertex] >= kForbidden / 2 || !is_open(vertex)) continue;
    if (best.rules_out_any() && !best.beats({costs[vertex], length})) continue;
    open.push_back(path_to(vertex, start, tree, call.budget));
  }
  return open;
}

}  // namespace stcsp::detail::reuse
