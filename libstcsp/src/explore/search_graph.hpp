// What a finished search found, indexed by node. Its edges are at hand, or else compressed in the log of an ordered
// search.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "automaton/state_run.hpp"
#include "explore/edge_log.hpp"
#include "explore/node_set.hpp"
#include "explore/ordered/block_log.hpp"
#include "support/prefetch.hpp"

namespace stcsp::detail {

enum class NodeKind : std::uint8_t { Unused, Owing, Accepting };

inline NodeKind kind_of(const Step& step, const std::uint64_t* key) {
  return step.accepting(key) ? NodeKind::Accepting : NodeKind::Owing;
}

class SearchGraph {
 public:
  SearchGraph(std::vector<EdgeBlock> blocks, std::size_t id_bound, Budget& budget);
  // `kinds` may be longer than the log.
  SearchGraph(std::unique_ptr<BlockLog> log, Buffer<NodeKind> kinds, std::uint64_t edge_count, bool has_dead_end);

  [[nodiscard]] std::size_t id_bound() const { return id_bound_; }
  [[nodiscard]] std::uint64_t edge_count() const { return edge_count_; }
  [[nodiscard]] NodeKind kind(std::size_t node) const { return kinds_[node]; }

  // Whether some node has no edge.
  [[nodiscard]] bool has_dead_end() const { return has_dead_end_; }

  // Null if the edges are at hand. Otherwise the ids are in breadth-first order, and none is unused.
  [[nodiscard]] const BlockLog* log() const { return log_.get(); }
  // How many consecutive ids a thread should take at least, so that few blocks of the log are read by two.
  [[nodiscard]] std::size_t grain() const { return log_ ? 4 * id_bound_ / log_->blocks.chunk_count() : 1; }
  // Only if the edges are at hand.
  [[nodiscard]] std::span<const NodeId> successors(std::size_t node) const {
    const Place& place = places_[node];
    return {targets_[place.block] + place.first, place.degree};
  }

  // These work either way, on all threads at once, and are fastest on hundreds of nodes at a time. A log wants
  // them in ascending order, and the same budget in every call.
  // Sets `run.first_edge` for the nodes, their targets as ids, and their labels. `run.layout` must be set.
  void load(std::span<const NodeId> nodes, StateRun& run, Budget& budget) const;
  // Calls `visit(place, successors)` for each node in turn. `visit` must not use the graph's edges.
  template <class Visit>
  void for_each(std::span<const NodeId> nodes, Budget& budget, const Visit& visit) const {
    if (!log_) {
      for (std::size_t place = 0; place < nodes.size(); ++place) {
        if (place + 2 * kNodesAhead < nodes.size()) prefetch(&places_[nodes[place + 2 * kNodesAhead]]);
        if (place + kNodesAhead < nodes.size()) prefetch_successors(nodes[place + kNodesAhead]);
        visit(place, successors(nodes[place]));
      }
      return;
    }
    const StateRun& run = unpack(nodes, budget);
    for (std::size_t place = 0; place < nodes.size(); ++place) {
      visit(place,
            std::span(run.targets).subspan(run.first_edge[place], run.first_edge[place + 1] - run.first_edge[place]));
    }
  }
  // Says, once for each node, that its edges will not be read again. A block is freed with its last node.
  void release(std::span<const NodeId> nodes);

  // Frees all edges, on all threads.
  void free_edges(Budget& budget);

 private:
  struct Place {
    std::uint32_t block;
    std::uint32_t first;
    std::uint32_t degree;
  };
  struct alignas(64) Unpacker {
    std::unique_ptr<BlockLogReader> reader;
    StateRun run;
  };
  // Several threads leave the nodes of one breadth-first level scattered over their blocks, so readers prefetch.
  static constexpr std::size_t kNodesAhead = 8;

  void prefetch_successors(NodeId node) const {
    const std::span<const NodeId> targets = successors(node);
    prefetch_range(targets.data(), targets.size_bytes());
  }
  void prefetch_edges(std::span<const NodeId> nodes, std::size_t place) const;
  [[nodiscard]] BlockLogReader& own_reader(Budget& budget) const;
  [[nodiscard]] const StateRun& unpack(std::span<const NodeId> nodes, Budget& budget) const;

  std::vector<EdgeBlock> blocks_;
  std::vector<const NodeId*> targets_;   // for each block
  std::vector<std::size_t> unreleased_;  // for each block, a number of nodes
  Buffer<Place> places_;
  Buffer<NodeKind> kinds_;
  std::uint64_t edge_count_ = 0;
  std::size_t id_bound_;
  bool has_dead_end_ = false;
  std::unique_ptr<BlockLog> log_;
  mutable std::vector<Unpacker> unpackers_;  // by worker
};

}  // namespace stcsp::detail
