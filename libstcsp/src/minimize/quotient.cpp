#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "automaton/box_cutter.hpp"
#include "minimize/stages.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerCut = 512;

// Cuts the edges of a state into the canonical boxes, with leaders as targets.
class CanonicalCutter {
 public:
  CanonicalCutter(const AutomatonData& automaton, const Buffer<StateId>& leaders, const LabelLayout& layout,
                  Budget& budget)
      : automaton_(automaton), leaders_(leaders), cutter_(automaton, layout, budget) {}

  void cut(std::size_t state, EdgeList& out) {
    const std::size_t first = automaton_.first_edge[state];
    edges_.resize(automaton_.first_edge[state + 1] - first);
    std::iota(edges_.begin(), edges_.end(), first);
    const StateId* targets = automaton_.targets.data() + first;
    cutter_.cut(
        edges_, [this, targets](std::span<const BoxId> taken) { return leaders_[targets[taken.front()]]; }, out);
  }

 private:
  const AutomatonData& automaton_;
  const Buffer<StateId>& leaders_;
  EdgeCutter cutter_;
  std::vector<std::size_t> edges_;
};

// The canonical edges of every leader.
class LeaderEdges {
 public:
  LeaderEdges(const AutomatonData& automaton, const Buffer<StateId>& leaders, const LabelLayout& layout, Budget& budget)
      : words_(layout.words),
        chunks_((leaders.size() + kStatesPerCut - 1) / kStatesPerCut),
        ends_(leaders.size(), budget) {
    parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
      CanonicalCutter cutter(automaton, leaders, layout, budget);
      std::size_t expected = 0;
      for (std::size_t state = begin; state < end; ++state) {
        if (leaders[state] == state) expected += automaton.first_edge[state + 1] - automaton.first_edge[state];
      }
      EdgeList edges;
      reserve_more(edges.targets, expected, budget);
      reserve_more(edges.labels, expected * words_, budget);
      for (std::size_t state = begin; state < end; ++state) {
        if (leaders[state] == state) cutter.cut(state, edges);
        ends_[state] = edges.targets.size();
      }
      chunks_[begin / kStatesPerCut] = std::move(edges);
    });
  }

  [[nodiscard]] std::span<const StateId> targets(StateId leader) const {
    return {chunks_[leader / kStatesPerCut].targets.data() + start(leader), ends_[leader] - start(leader)};
  }
  [[nodiscard]] std::span<const std::uint64_t> labels(StateId leader) const {
    return {chunks_[leader / kStatesPerCut].labels.data() + start(leader) * words_, targets(leader).size() * words_};
  }

 private:
  [[nodiscard]] std::size_t start(StateId state) const { return state % kStatesPerCut == 0 ? 0 : ends_[state - 1]; }

  std::size_t words_;
  std::vector<EdgeList> chunks_;
  Buffer<std::uint64_t> ends_;  // for each state, within its chunk
};

bool all_follow_their_leaders(const AutomatonData& automaton, const Buffer<StateId>& leaders, const LabelLayout& layout,
                              const LeaderEdges& canonical, Budget& budget) {
  std::atomic<bool> follow = true;
  parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
    CanonicalCutter cutter(automaton, leaders, layout, budget);
    EdgeList own;
    for (std::size_t state = begin; state < end; ++state) {
      if (leaders[state] == state) continue;
      own.targets.clear();
      own.labels.clear();
      cutter.cut(state, own);
      if (!std::ranges::equal(own.targets, canonical.targets(leaders[state])) ||
          !std::ranges::equal(own.labels, canonical.labels(leaders[state]))) {
        follow = false;
      }
    }
  });
  return follow;
}

struct Numbering {
  Buffer<StateId> order;    // the leader of each new state
  Buffer<StateId> numbers;  // for each leader, its new state plus 1
  std::size_t count = 0;
};

Numbering number_breadth_first(const LeaderEdges& edges, StateId initial, std::size_t state_count, Budget& budget) {
  Numbering result{{state_count, budget}, {state_count, budget}};
  const auto reach = [&](StateId leader) {
    if (result.numbers[leader] != 0) return;
    result.order[result.count++] = leader;
    result.numbers[leader] = static_cast<StateId>(result.count);
  };
  reach(initial);
  Ticker ticker(budget);
  for (std::size_t at = 0; at < result.count; ++at) {
    ticker.tick();
    for (const StateId target : edges.targets(result.order[at])) reach(target);
  }
  return result;
}

void copy_edges(const LeaderEdges& edges, const Numbering& numbering, AutomatonData& result, Budget& budget) {
  result.first_edge = {numbering.count + 1, budget};
  Ticker ticker(budget);
  for (std::size_t state = 0; state < numbering.count; ++state) {
    ticker.tick();
    result.first_edge[state + 1] = result.first_edge[state] + edges.targets(numbering.order[state]).size();
  }
  result.targets = {result.first_edge[numbering.count], budget};
  result.labels = {result.edge_count() * result.layout.words, budget};
  parallel_for(numbering.count, kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      std::size_t edge = result.first_edge[state];
      std::ranges::copy(edges.labels(numbering.order[state]), result.labels.data() + edge * result.layout.words);
      for (const StateId target : edges.targets(numbering.order[state])) {
        result.targets[edge++] = numbering.numbers[target] - 1;
      }
    }
  });
}

}  // namespace

std::optional<AutomatonData> quotient(const AutomatonData& automaton, const Buffer<Colour>& colours,
                                      const Buffer<StateId>& leaders, Budget& budget) {
  AutomatonData result;
  result.variables = automaton.variables;
  result.layout = LabelLayout::for_any_box(automaton.variables);
  result.strategy = automaton.strategy;
  const LeaderEdges edges(automaton, leaders, result.layout, budget);
  if (!all_follow_their_leaders(automaton, leaders, result.layout, edges, budget)) return std::nullopt;
  const Numbering numbering = number_breadth_first(edges, leaders[automaton.initial], leaders.size(), budget);
  copy_edges(edges, numbering, result, budget);
  // A class lies on a cycle exactly if one of its members does.
  result.accepting = {numbering.count, budget};
  Ticker ticker(budget);
  for (std::size_t state = 0; state < leaders.size(); ++state) {
    ticker.tick();
    if (colours[state].accepting && colours[state].on_cycle)
      result.accepting[numbering.numbers[leaders[state]] - 1] = 1;
  }
  return result;
}

}  // namespace stcsp::detail
