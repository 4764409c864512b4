// Pruning and assembly on made-up graphs, against plain fixed points and a plain breadth-first search.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "assemble/assemble.hpp"
#include "harness/tuning.hpp"
#include "prune/flood.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

struct PlainGraph {
  std::vector<std::vector<NodeId>> successors;
  std::vector<bool> accepting;
};

// Edges lead at most `reach` places back or on, so a small reach makes a deep graph. The ids are shuffled.
PlainGraph random_graph(unsigned seed, std::size_t count, std::size_t reach, std::size_t most_edges) {
  std::mt19937 random(seed);
  std::vector<NodeId> ids(count);
  std::iota(ids.begin(), ids.end(), 0);
  std::shuffle(ids.begin() + 1, ids.end(), random);
  PlainGraph graph{std::vector<std::vector<NodeId>>(count), std::vector<bool>(count)};
  for (std::size_t place = 0; place < count; ++place) {
    graph.accepting[ids[place]] = place >= count / 2;
    const std::size_t least = std::max(place >= count / 2 ? count / 2 : 0, place - std::min(place, reach / 4));
    for (std::size_t edges = place == 0 ? most_edges : random() % (most_edges + 1); edges > 0; --edges) {
      graph.successors[ids[place]].push_back(ids[std::min(count - 1, least + random() % reach)]);
    }
  }
  return graph;
}

std::vector<bool> plainly_kept(const PlainGraph& graph) {
  std::vector<bool> kept = graph.accepting;
  for (const bool accepting : {true, false}) {
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t node = 0; node < kept.size(); ++node) {
        if (graph.accepting[node] != accepting || kept[node] != accepting) continue;
        kept[node] = std::ranges::any_of(graph.successors[node], [&](NodeId next) { return bool(kept[next]); });
        changed = changed || kept[node] != accepting;
      }
    }
  }
  return kept;
}

SearchGraph graph_of(const PlainGraph& plain, Budget& budget) {
  const LabelLayout no_labels;
  EdgeLog log(no_labels, budget);
  for (NodeId node = 0; node < plain.successors.size(); ++node) {
    std::ranges::copy(plain.successors[node], log.append(plain.successors[node].size(), nullptr));
    log.close(node, plain.successors[node].size(), plain.accepting[node]);
  }
  return {std::move(log.blocks), plain.successors.size(), budget};
}

void expect_the_same_in_ranges(const SearchGraph& graph, std::size_t ids, Budget& budget) {
  for (const NodeStatus status : {NodeStatus::Dropped, NodeStatus::Kept}) {
    Buffer<NodeStatus> at_once(graph.id_bound(), budget);
    Buffer<NodeStatus> in_ranges(graph.id_bound(), budget);
    for (std::size_t node = 0; node < graph.id_bound(); ++node) {
      at_once[node] = in_ranges[node] = node % 17 == 3   ? NodeStatus::Dropped
                                        : node % 41 == 5 ? NodeStatus::Kept
                                                         : NodeStatus::Open;
    }
    flood_at_once(graph, status, at_once, budget);
    flood_in_id_ranges(graph, status, in_ranges, ids, budget);
    EXPECT_TRUE(std::ranges::equal(at_once, in_ranges));
  }
}

void expect_plain_result(const PlainGraph& plain, unsigned threads) {
  Budget budget;
  std::vector<bool> kept;
  AutomatonData automaton;
  in_arena(threads, [&] {
    SearchGraph graph = graph_of(plain, budget);
    const Buffer<NodeStatus> statuses = prune(graph, budget);
    for (const NodeStatus status : statuses) kept.push_back(status == NodeStatus::Kept);
    expect_the_same_in_ranges(graph, graph.id_bound() / 5 + 1, budget);
    automaton = Assembly(graph, statuses, 0, {}, budget).into_automaton();
  });
  ASSERT_EQ(kept, plainly_kept(plain));

  std::vector<NodeId> order(kept[0] ? 1 : 0);
  std::vector<StateId> states(kept.size());
  std::vector<StateId> targets;
  for (std::size_t state = 0; state < order.size(); ++state) {
    for (const NodeId next : plain.successors[order[state]]) {
      if (!kept[next]) continue;
      if (next != 0 && states[next] == 0) {
        states[next] = static_cast<StateId>(order.size());
        order.push_back(next);
      }
      targets.push_back(states[next]);
    }
  }
  EXPECT_EQ(automaton.state_count(), order.size());
  EXPECT_TRUE(std::ranges::equal(automaton.targets, targets));
}

TEST(Graphs, SmallOnesMatchThePlainAlgorithms) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    expect_plain_result(random_graph(seed, 2 + seed, 2 + seed % 9, 1 + seed % 5), 1);
  }
}

TEST(Graphs, ComponentsKeepWhatTheFloodsKeep) {
  const testing::Lowered components("prune.rounds");
  for (unsigned seed = 0; seed < 200; ++seed) {
    PlainGraph plain = random_graph(seed, 2 + seed, 4 + seed % 9, 2 + seed % 3);
    for (std::size_t node = 0; node < plain.accepting.size(); ++node) plain.accepting[node] = (node + seed) % 7 == 0;
    Budget usual;
    Budget at_once({.tuning = &components});
    const SearchGraph graph = graph_of(plain, usual);
    EXPECT_TRUE(std::ranges::equal(prune_recurring(graph, usual), prune_recurring(graph, at_once))) << seed;
  }
}

// Each round of floods drops two nodes of this chain, so with floods alone the test would take minutes.
TEST(Graphs, AChainOfAcceptingNodesBetweenLoopsIsPrunedInLinearTime) {
  constexpr NodeId kCount = 200'000;
  PlainGraph chain;
  for (NodeId node = 0; node < kCount; ++node) {
    chain.accepting.push_back(node % 2 == 0);
    chain.successors.push_back({std::min(node + 1, kCount - 1), node | 1U});
  }
  Budget budget;
  const Buffer<NodeStatus> statuses = prune_recurring(graph_of(chain, budget), budget);
  EXPECT_EQ(std::ranges::count(statuses, NodeStatus::Dropped), kCount);
}

TEST(ConcurrentGraphs, LargeOnesMatchThePlainAlgorithms) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  expect_plain_result(random_graph(1, 40'000, 20'000, 6), 4);
  expect_plain_result(random_graph(2, 30'000, 3'000, 3), 4);
  expect_plain_result(random_graph(3, 30'000, 3'000, 2), 8);
}

}  // namespace
}  // namespace stcsp::detail
