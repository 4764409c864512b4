#include "prune/prune.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "automaton/graph.hpp"
#include "prune/flood.hpp"
#include "support/memory_room.hpp"
#include "support/shared_buffer.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::size_t> kMostFloodRounds{"prune.rounds", 4, 0};

// Gives each node the status that `rule` makes of its kind and its status so far. Returns whether it dropped an open
// node.
template <class Rule>
bool update_statuses(const SearchGraph& graph, Buffer<NodeStatus>& statuses, Budget& budget, const Rule& rule) {
  constexpr std::size_t kGrain = std::size_t{1} << 16;
  std::atomic<bool> dropped_any{false};
  parallel_for(statuses.size(), kGrain, budget, [&](std::size_t begin, std::size_t end) {
    bool dropped = false;
    for (std::size_t node = begin; node < end; ++node) {
      const NodeStatus status = rule(graph.kind(node), statuses[node]);
      dropped |= statuses[node] == NodeStatus::Open && status == NodeStatus::Dropped;
      statuses[node] = status;
    }
    if (dropped) dropped_any = true;
  });
  return dropped_any;
}

// Keeps exactly the open nodes from which a cycle through an accepting node can be reached, on one thread.
void keep_by_components(const SearchGraph& graph, Buffer<NodeStatus>& statuses, Budget& budget) {
  constexpr std::size_t kBatch = 1024;
  const std::size_t count = graph.id_bound();
  // One more node, with an edge to each open one, is where the walk starts.
  Buffer<std::uint64_t> first_edge(count + 2, budget);
  Buffer<StateId> targets(graph.edge_count() + count, budget);
  std::uint64_t edges = 0;
  std::vector<NodeId> batch;
  for (std::size_t begin = 0; begin < count; begin += kBatch, batch.clear()) {
    budget.poll();
    const std::size_t end = std::min(count, begin + kBatch);
    for (std::size_t node = begin; node < end; ++node) {
      if (statuses[node] == NodeStatus::Open) batch.push_back(static_cast<NodeId>(node));
    }
    if (!batch.empty()) {
      graph.for_each(batch, budget, [&](std::size_t place, const auto& successors) {
        for (const std::size_t successor : successors) {
          if (statuses[successor] == NodeStatus::Open) targets[edges++] = static_cast<StateId>(successor);
        }
        first_edge[batch[place] + 1] = edges;
      });
    }
    for (std::size_t node = begin; node < end; ++node)
      first_edge[node + 1] = std::max(first_edge[node + 1], first_edge[node]);
  }
  for (std::size_t node = 0; node < count; ++node) {
    if (statuses[node] == NodeStatus::Open) targets[edges++] = static_cast<StateId>(node);
  }
  first_edge[count + 1] = edges;

  const StateGraph open{first_edge, targets, static_cast<StateId>(count)};
  const Buffer<bool> kept = leads_to_cycle(
      open, [&](StateId node) { return graph.kind(node) == NodeKind::Accepting; }, budget);
  for (const StateId node : open.successors(open.initial))
    statuses[node] = kept[node] ? NodeStatus::Kept : NodeStatus::Dropped;
}

}  // namespace

Buffer<NodeStatus> prune(const SearchGraph& graph, Budget& budget) {
  Buffer<NodeStatus> statuses = shared_buffer<NodeStatus>(graph.id_bound(), budget);
  const auto update = [&](const auto& rule) { update_statuses(graph, statuses, budget, rule); };
  // Peels off the accepting nodes that cannot go on for ever.
  update(
      [](NodeKind kind, NodeStatus) { return kind == NodeKind::Accepting ? NodeStatus::Open : NodeStatus::Dropped; });
  if (graph.has_dead_end()) flood_backwards(graph, NodeStatus::Dropped, statuses, budget);
  // Floods from the rest.
  update([](NodeKind kind, NodeStatus status) {
    return status == NodeStatus::Open ? NodeStatus::Kept
           : kind == NodeKind::Owing  ? NodeStatus::Open
                                      : NodeStatus::Dropped;
  });
  flood_backwards(graph, NodeStatus::Kept, statuses, budget);
  update(
      [](NodeKind, NodeStatus status) { return status == NodeStatus::Kept ? NodeStatus::Kept : NodeStatus::Dropped; });
  return statuses;
}

// Peeling and flooding take turns. Once a flood misses nothing, each node that is left has a successor that is left,
// and reaches an accepting one, so it can do that again and again. A round uses all threads, and a few settle most
// graphs. But a chain of accepting nodes between loops that are not loses one node a round, so the rest is left to the
// strongly connected components.
Buffer<NodeStatus> prune_recurring(const SearchGraph& graph, Budget& budget) {
  Buffer<NodeStatus> statuses = shared_buffer<NodeStatus>(graph.id_bound(), budget);
  const auto update = [&](const auto& rule) { return update_statuses(graph, statuses, budget, rule); };
  update([](NodeKind kind, NodeStatus) { return kind == NodeKind::Unused ? NodeStatus::Dropped : NodeStatus::Open; });
  for (std::size_t round = 0, patience = budget.threshold(kMostFloodRounds);; ++round) {
    if (round == patience) {
      if (fits_in_memory([&] { keep_by_components(graph, statuses, budget); })) return statuses;
      patience = 2 * patience + 1;
    }
    if (round != 0 || graph.has_dead_end()) flood_backwards(graph, NodeStatus::Dropped, statuses, budget);
    update([](NodeKind kind, NodeStatus status) {
      return status == NodeStatus::Open && kind == NodeKind::Accepting ? NodeStatus::Kept : status;
    });
    flood_backwards(graph, NodeStatus::Kept, statuses, budget);
    if (!update([](NodeKind, NodeStatus status) {
          return status == NodeStatus::Kept ? NodeStatus::Kept : NodeStatus::Dropped;
        }))
      return statuses;
    update([](NodeKind, NodeStatus status) {
      return status == NodeStatus::Kept ? NodeStatus::Open : NodeStatus::Dropped;
    });
  }
}

}  // namespace stcsp::detail
