// What a finished search found, indexed by node.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "explore/edge_log.hpp"

namespace stcsp::detail {

enum class NodeKind : std::uint8_t { Unused, Owing, Accepting };

// It points into the blocks, which must outlive it.
class SearchGraph {
 public:
  SearchGraph(std::vector<const EdgeBlock*> blocks, std::size_t id_bound, Budget& budget);

  [[nodiscard]] std::size_t id_bound() const { return places_.size(); }
  [[nodiscard]] NodeKind kind(std::size_t node) const { return kinds_[node]; }
  [[nodiscard]] std::span<const NodeId> successors(std::size_t node) const {
    const Place& place = places_[node];
    return {targets_[place.block] + place.first, place.degree};
  }
  // The labels of the node's edges, `words` words each.
  [[nodiscard]] const std::uint64_t* labels(std::size_t node, std::size_t words) const {
    return blocks_[places_[node].block]->labels.data() + places_[node].first * words;
  }

 private:
  struct Place {
    std::uint32_t block;
    std::uint32_t first;
    std::uint32_t degree;
  };

  std::vector<const EdgeBlock*> blocks_;
  std::vector<const NodeId*> targets_;
  Buffer<Place> places_;
  Buffer<NodeKind> kinds_;
};

}  // namespace stcsp::detail
