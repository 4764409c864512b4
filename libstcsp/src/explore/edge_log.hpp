// The edges that one worker has found, in blocks that never move.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stcsp/store.hpp"
#include "support/large_vector.hpp"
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
  Buffer<std::uint64_t> labels;
};

class EdgeLog {
 public:
  struct Room {
    NodeId* targets;
    std::uint64_t* labels;
  };

  EdgeLog(std::size_t label_words, Budget& budget) : label_words_(label_words), budget_(&budget) {}

  // Room for the next edges, which belong to no node until close() says so.
  Room append(std::size_t count);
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

  std::size_t label_words_;
  Budget* budget_;
  std::size_t open_ = 0;
};

}  // namespace stcsp::detail
