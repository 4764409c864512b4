#include "questions/reuse/layers.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::detail::reuse {
namespace {

// The first that has a way on is the best of them.
void offer_cheapest(std::vector<std::uint32_t>& whole, const PathTree& tree, BestPath& best, Budget& budget) {
  const auto dearer = [&](std::uint32_t a, std::uint32_t b) {
    return std::pair(tree.paths[a].cost, a) > std::pair(tree.paths[b].cost, b);
  };
  std::ranges::make_heap(whole, dearer);
  Ticker ticker(budget);
  for (; !whole.empty() && !best.offer(whole.front()); whole.pop_back(), ticker.tick())
    std::ranges::pop_heap(whole, dearer);
  whole.clear();
}

}  // namespace

std::vector<std::uint32_t> Layers::run(std::vector<std::uint32_t> starts, std::size_t length, PathTree& tree,
                                       const PathRules& rules, const QueryCall& call, BestPath& best) {
  const std::uint32_t last_phase = rules.last_phase();
  now_.resize(last_phase + 1);
  next_.resize(last_phase + 1);
  const auto longer = [&](std::uint32_t a, std::uint32_t b) {
    return std::pair(tree.paths[a].length, a) > std::pair(tree.paths[b].length, b);
  };
  std::ranges::sort(starts, longer);
  for (std::size_t time = 0; time < length; ++time) {
    call.budget.poll();
    for (; !starts.empty() && tree.paths[starts.back()].length == time; starts.pop_back()) {
      now_[tree.paths[starts.back()].phase].push_back(starts.back());
    }
    if (rules.has_goal) offer_cheapest(now_[last_phase], tree, best, call.budget);
    if (best.rules_out_any()) {
      const auto too_dear = [&](std::uint32_t path) { return !best.beats(best.least_rank(tree.paths[path])); };
      for (std::vector<std::uint32_t>& paths : now_) std::erase_if(paths, too_dear);
    }
    if (starts.empty() && std::ranges::all_of(now_, &std::vector<std::uint32_t>::empty)) break;
    expand(tree, call);
    for (std::uint32_t phase = 0; phase <= last_phase; ++phase) {
      if (now_[phase].empty()) continue;
      rules.for_each_next_phase(phase, [&](std::uint32_t to) { advance(now_[phase], to, tree, rules, call); });
      now_[phase].clear();
    }
    now_.swap(next_);
  }
  for (; !starts.empty() && tree.paths[starts.back()].length == length; starts.pop_back()) {
    now_[tree.paths[starts.back()].phase].push_back(starts.back());
  }
  for (std::vector<std::uint32_t>& paths : now_) {
    starts.insert(starts.end(), paths.begin(), paths.end());
    paths.clear();
  }
  return starts;
}

void Layers::expand(const PathTree& tree, const QueryCall& call) {
  unexpanded_.clear();
  for (const std::vector<std::uint32_t>& paths : now_) {
    for (const std::uint32_t path : paths) {
      if (!call.graph.node(tree.paths[path].node).expanded()) unexpanded_.push_back(tree.paths[path].node);
    }
  }
  call.graph.expand(unexpanded_, call.budget, call.statistics);
  extend_within(arrivals_, call.graph.node_count(), call.budget);
  extend_within(reached_, arrivals_.size() + 1, call.budget);
  extend_within(prices_, call.graph.label_count(), call.budget);
}

// Under new prices no branch on a cost can be predicted, so the inner loop has none.
void Layers::advance(const std::vector<std::uint32_t>& parents, std::uint32_t phase, PathTree& tree,
                     const PathRules& rules, const QueryCall& call) {
  const std::uint32_t time = tree.paths[parents.front()].length;
  const Conditions::Moment moment = call.conditions.at(time, phase == 0);
  const auto price_of = [&](std::uint32_t label) {
    const std::optional<Value> price = call.conditions.price(moment, call.graph.label(label));
    if (!price) return kUnreached;
    const Value sum = add_costs(*price, rules.cost(call.graph, label, time, phase));
    if (sum == kUnreached) fail_on_cost_overflow();
    return sum;
  };
  const bool to_goal = rules.sees_goal(phase);
  const std::uint64_t round = ++round_;
  const KeptGraph& graph = call.graph;
  LabelPrice* const prices = prices_.data();
  Arrival* const arrivals = arrivals_.data();
  std::uint32_t* const reached = reached_.data();
  std::size_t count = 0;
  Ticker ticker(call.budget);
  for (const std::uint32_t parent : parents) {
    ticker.tick();
    const Value so_far = tree.paths[parent].cost;
    for (const KeptEdge edge : graph.node(tree.paths[parent].node).edges(to_goal)) {
      LabelPrice& known = prices[edge.label];
      if (known.round != round) known = {price_of(edge.label), round};
      if (known.price == kUnreached) continue;
      const Value cost = add_costs(so_far, known.price);
      if (cost == kUnreached) fail_on_cost_overflow();
      Arrival& arrival = arrivals[edge.to];
      const Arrival before = arrival;
      reached[count] = edge.to;
      count += before.cost == kUnreached ? 1 : 0;
      const std::uint64_t cheaper = -static_cast<std::uint64_t>(cost < before.cost);
      arrival.cost = std::min(cost, before.cost);
      arrival.via = before.via ^ ((before.via ^ (std::uint64_t{edge.label} << 32 | parent)) & cheaper);
    }
  }
  tree.make_room(count, call.budget);
  const std::size_t first = tree.paths.size();
  tree.paths.resize(first + count);
  next_[phase].resize(count);
  for (std::size_t place = 0; place < count; ++place) {
    const auto [cost, via] = std::exchange(arrivals[reached[place]], {});
    const auto label = static_cast<std::uint32_t>(via >> 32);
    tree.paths[first + place] = {cost, time + 1, reached[place], static_cast<std::uint32_t>(via), label, phase};
    next_[phase][place] = static_cast<std::uint32_t>(first + place);
  }
}

}  // namespace stcsp::detail::reuse
