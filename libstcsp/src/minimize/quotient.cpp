#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "minimize/canonical_cutter.hpp"
#include "minimize/stages.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerCut = 512;

// What one thread reuses from state to state.
struct CutWorker {
  CanonicalCutter cutter;
  EdgeList edges;

  void clear() {
    edges.targets.clear();
    edges.labels.clear();
  }
};

// The canonical edges of every leader. A chunk of states has as much room in two large buffers as its leaders had
// edges, because small blocks cost many more page faults. The rare chunk that grew is kept apart.
class LeaderEdges {
 public:
  LeaderEdges(const AutomatonData& automaton, const Buffer<StateId>& leaders, std::size_t words,
              std::vector<CutWorker>& workers, Budget& budget)
      : words_(words), chunks_((leaders.size() + kStatesPerCut - 1) / kStatesPerCut), ends_(leaders.size(), budget) {
    std::vector<std::size_t> starts(chunks_.size() + 1);
    parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
      std::size_t room = 0;
      for (std::size_t state = begin; state < end; ++state) {
        if (leaders[state] == state) room += automaton.first_edge[state + 1] - automaton.first_edge[state];
      }
      starts[begin / kStatesPerCut + 1] = room;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    targets_ = {starts.back(), budget};
    labels_ = {starts.back() * words, budget};
    parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
      CutWorker& worker = workers[worker_index()];
      worker.clear();
      for (std::size_t state = begin; state < end; ++state) {
        if (leaders[state] == state) worker.cutter.cut(state, worker.edges);
        ends_[state] = worker.edges.targets.size();
      }
      const std::size_t chunk = begin / kStatesPerCut;
      keep(worker.edges, chunks_[chunk], starts[chunk], starts[chunk + 1]);
    });
  }

  [[nodiscard]] std::span<const StateId> targets(StateId leader) const {
    return {chunks_[leader / kStatesPerCut].targets + start(leader), ends_[leader] - start(leader)};
  }
  [[nodiscard]] std::span<const std::uint64_t> labels(StateId leader) const {
    return {chunks_[leader / kStatesPerCut].labels + start(leader) * words_, targets(leader).size() * words_};
  }

 private:
  struct Chunk {
    StateId* targets = nullptr;
    std::uint64_t* labels = nullptr;
    EdgeList grown;
  };

  void keep(EdgeList& edges, Chunk& chunk, std::size_t begin, std::size_t end) {
    if (edges.targets.size() > end - begin) {
      std::swap(chunk.grown, edges);
      chunk.targets = chunk.grown.targets.data();
      chunk.labels = chunk.grown.labels.data();
      return;
    }
    chunk.targets = targets_.data() + begin;
    chunk.labels = labels_.data() + begin * words_;
    std::ranges::copy(edges.targets, chunk.targets);
    std::ranges::copy(edges.labels, chunk.labels);
  }

  [[nodiscard]] std::size_t start(StateId state) const { return state % kStatesPerCut == 0 ? 0 : ends_[state - 1]; }

  std::size_t words_;
  std::vector<Chunk> chunks_;
  Buffer<std::uint64_t> ends_;  // for each state, within its chunk
  Buffer<StateId> targets_;
  Buffer<std::uint64_t> labels_;
};

bool all_follow_their_leaders(const Buffer<StateId>& leaders, const LeaderEdges& canonical,
                              std::vector<CutWorker>& workers, Budget& budget) {
  std::atomic<bool> follow = true;
  parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
    CutWorker& worker = workers[worker_index()];
    for (std::size_t state = begin; state < end; ++state) {
      if (leaders[state] == state) continue;
      worker.clear();
      worker.cutter.cut(state, worker.edges);
      if (!std::ranges::equal(worker.edges.targets, canonical.targets(leaders[state])) ||
          !std::ranges::equal(worker.edges.labels, canonical.labels(leaders[state]))) {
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
  const SplitLabels split(automaton);
  result.layout = split.layout();
  result.strategy = automaton.strategy;
  std::vector<CutWorker> workers(worker_count(), {{automaton, leaders, split, budget}});
  const LeaderEdges edges(automaton, leaders, result.layout.words, workers, budget);
  if (!all_follow_their_leaders(leaders, edges, workers, budget)) return std::nullopt;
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
