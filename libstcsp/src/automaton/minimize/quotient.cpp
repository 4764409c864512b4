#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "automaton/minimize/canonical_cutter.hpp"
#include "automaton/minimize/stages.hpp"
#include "automaton/numbering.hpp"
#include "automaton/state_run.hpp"
#include "support/parallel.hpp"
#include "support/prefix_sums.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerCut = 512;
constexpr std::size_t kStatesPerScan = 8192;

// What one thread reuses from state to state.
struct CutWorker {
  CanonicalCutter cutter;
  EdgeList edges;
  std::vector<std::uint64_t> fixed_part;
  std::vector<std::uint64_t> fixed_part_of_leader;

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

bool all_follow_their_leaders(const Buffer<StateId>& leaders, const SplitLabels& split, const LeaderEdges& canonical,
                              std::vector<CutWorker>& workers, Budget& budget) {
  std::atomic<bool> follow = true;
  parallel_for(leaders.size(), kStatesPerCut, budget, [&](std::size_t begin, std::size_t end) {
    CutWorker& worker = workers[worker_index()];
    for (std::size_t state = begin; state < end; ++state) {
      if (leaders[state] == state) continue;
      worker.clear();
      worker.cutter.cut(state, worker.edges);
      split.read_fixed_part(state, worker.fixed_part);
      split.read_fixed_part(leaders[state], worker.fixed_part_of_leader);
      if (worker.fixed_part != worker.fixed_part_of_leader ||
          !std::ranges::equal(worker.edges.targets, canonical.targets(leaders[state])) ||
          !std::ranges::equal(worker.edges.labels, canonical.labels(leaders[state]))) {
        follow = false;
      }
    }
  });
  return follow;
}

void copy_edges(const LeaderEdges& edges, const SplitLabels& split, const Numbering& numbering, AutomatonData& result,
                Budget& budget) {
  result.first_edge = {numbering.count + 1, budget};
  parallel_for(numbering.count, kStatesPerScan, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      result.first_edge[state] = edges.targets(numbering.nodes[state]).size();
    }
  });
  to_prefix_sums(result.first_edge, budget);
  const std::size_t varying_words = split.layout().words;
  const auto load_edges = [&](StateRun& run) {
    std::vector<std::uint64_t> fixed_part;
    std::uint64_t* target = run.targets.data();
    std::uint64_t* label = run.labels.data();
    for (std::size_t state = 0; state < run.state_count(); ++state) {
      const StateId leader = numbering.nodes[run.first_number + state];
      split.read_fixed_part(leader, fixed_part);
      const std::uint64_t* varying = edges.labels(leader).data();
      for (const StateId to : edges.targets(leader)) {
        *target++ = numbering.states[to];
        for (std::size_t word = 0; word < varying_words; ++word) *label++ = *varying++;
        for (const std::uint64_t word : fixed_part) *label++ = word;
      }
    }
  };
  fill_edges(result, load_edges, budget);
}

}  // namespace

std::optional<AutomatonData> quotient(const AutomatonData& automaton, const SplitLabels& split,
                                      const Buffer<Colour>& colours, const Buffer<StateId>& leaders, Budget& budget) {
  AutomatonData result;
  result.variables = automaton.variables;
  result.layout = split.whole_layout();
  result.strategy = automaton.strategy;
  result.recurring = automaton.recurring;
  result.assumptions = automaton.assumptions;
  std::vector<CutWorker> workers(worker_count(), {{automaton, leaders, split, budget}});
  const LeaderEdges edges(automaton, leaders, split.layout().words, workers, budget);
  if (!all_follow_their_leaders(leaders, split, edges, workers, budget)) return std::nullopt;
  const auto successors = [&](std::span<const StateId> some, const auto& visit) {
    for (std::size_t place = 0; place < some.size(); ++place) visit(place, edges.targets(some[place]));
  };
  const auto any = [](StateId /*leader*/) { return true; };
  const Numbering numbering = Numberer(leaders.size(), successors, any, budget).run(leaders[automaton.initial]);
  // A class lies on a cycle exactly if one of its members does. A mere machine accepts in every state.
  result.accepting = {numbering.count, budget};
  const bool is_machine = automaton.strategy && (automaton.assumptions || automaton.strategy->for_inputs);
  parallel_for(leaders.size(), kStatesPerScan, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      if (!colours[state].accepting || (!colours[state].on_cycle && !is_machine)) continue;
      std::atomic_ref(result.accepting[numbering.states[leaders[state]]]).store(1, std::memory_order_relaxed);
    }
  });
  copy_edges(edges, split, numbering, result, budget);
  return result;
}

}  // namespace stcsp::detail
