// What a finished search found, indexed by node. It has either the edges, or the keys and the store to find them again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "automaton/state_run.hpp"
#include "explore/edge_log.hpp"
#include "explore/node_set.hpp"
#include "support/prefetch.hpp"

namespace stcsp::detail {

enum class NodeKind : std::uint8_t { Unused, Owing, Accepting };

class SearchGraph {
 public:
  SearchGraph(std::vector<EdgeBlock> blocks, std::size_t id_bound, Budget& budget);
  // From blocks whose edges were dropped. `step` and `budget` must outlive the graph.
  SearchGraph(std::vector<EdgeBlock> blocks, std::unique_ptr<NodeSet> nodes, const Step& step, Budget& budget);
  SearchGraph(SearchGraph&& other) noexcept;
  ~SearchGraph();

  [[nodiscard]] std::size_t id_bound() const { return kinds_.size(); }
  [[nodiscard]] std::uint64_t edge_count() const { return edge_count_; }
  [[nodiscard]] NodeKind kind(std::size_t node) const { return kinds_[node]; }

  [[nodiscard]] bool has_edges() const { return !expander_; }
  // Only if it has.
  [[nodiscard]] std::span<const NodeId> successors(std::size_t node) const {
    const Place& place = places_[node];
    return {targets_[place.block] + place.first, place.degree};
  }

  // These work either way, on all threads at once, and are fastest on hundreds of nodes at a time.
  // Sets `run.first_edge` for the nodes, their targets as ids, and their labels. `run.layout` must be set.
  void load(std::span<const NodeId> nodes, StateRun& run, Budget& budget) const;
  // Calls `visit(place, successors)` for each node in turn. `visit` must not use the graph's edges.
  template <class Visit>
  void for_each(std::span<const NodeId> nodes, Budget& budget, const Visit& visit) const {
    if (has_edges()) {
      for (std::size_t place = 0; place < nodes.size(); ++place) {
        if (place + 2 * kNodesAhead < nodes.size()) prefetch(&places_[nodes[place + 2 * kNodesAhead]]);
        if (place + kNodesAhead < nodes.size()) prefetch_successors(nodes[place + kNodesAhead]);
        visit(place, successors(nodes[place]));
      }
      return;
    }
    const StateRun& run = expand(nodes, budget);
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
  class Expander;
  // Several threads leave the nodes of one breadth-first level scattered over their blocks, so readers prefetch.
  static constexpr std::size_t kNodesAhead = 8;

  void prefetch_successors(NodeId node) const {
    const std::span<const NodeId> targets = successors(node);
    prefetch_range(targets.data(), targets.size_bytes());
  }
  void prefetch_edges(std::span<const NodeId> nodes, std::size_t place) const;
  void index(Budget& budget);
  [[nodiscard]] const StateRun& expand(std::span<const NodeId> nodes, Budget& budget) const;

  std::vector<EdgeBlock> blocks_;
  std::vector<const NodeId*> targets_;   // for each block
  std::vector<std::size_t> unreleased_;  // for each block, a number of nodes
  Buffer<Place> places_;
  Buffer<NodeKind> kinds_;
  std::uint64_t edge_count_ = 0;
  std::unique_ptr<Expander> expander_;
};

}  // namespace stcsp::detail
