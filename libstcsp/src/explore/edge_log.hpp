// The nodes that one worker has expanded and their edges, in blocks that never move.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stcsp/store.hpp"
#include "support/large_vector.hpp"
#include "support/packed_labels.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

struct ExpandedNode {
  NodeId id = 0;
  std::uint32_t shape = 0;  // twice the degree, plus 1 if it accepts

  [[nodiscard]] std::uint32_t degree() const { return shape >> 1; }
  [[nodiscard]] bool accepting() const { return (shape & 1U) != 0; }
};

// The edges of `nodes`, one node after another.
struct EdgeBlock {
  LargeVector<ExpandedNode> nodes;
  std::size_t edges = 0;
  Buffer<NodeId> targets;
  PackedLabels labels;

  [[nodiscard]] std::size_t edge_bytes() const { return targets.size() * sizeof(NodeId) + labels.bytes(); }
  // The number of edges stays known.
  void free_edges() {
    targets = {};
    labels = {};
  }
};

class EdgeLog {
 public:
  // `layout` must outlive the log.
  EdgeLog(const LabelLayout& layout, Budget& budget) : layout_(&layout), budget_(&budget) {}

  // Takes the labels of the next edges, and returns room for their targets. They belong to no node until close().
  NodeId* append(std::size_t count, const std::uint64_t* labels);
  // Gives the oldest `degree` of those edges to a node.
  void close(NodeId id, std::size_t degree, bool accepting) {
    if (blocks.empty()) add_block(0);
    EdgeBlock& block = blocks.back();
    ExpandedNode& node = block.nodes.emplace_back();
    node.id = id;
    node.shape = static_cast<std::uint32_t>(2 * degree + (accepting ? 1 : 0));
    block.edges += degree;
    open_ -= degree;
  }

  std::vector<EdgeBlock> blocks;

 private:
  void add_block(std::size_t count);
  void move_open_edges(EdgeBlock& block) const;

  const LabelLayout* layout_;
  Budget* budget_;
  std::size_t open_ = 0;
  std::size_t logged_ = 0;  // the edges in the blocks before the last
};

}  // namespace stcsp::detail
