// One worker's part of the search: from nodes to logged edges and new nodes.
#pragma once

#include <functional>
#include <vector>

#include "explore/child_lookup.hpp"
#include "explore/edge_log.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "explore/frontier.hpp"
#include "explore/node_set.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

class alignas(64) NodeExpander {
 public:
  // `threads_idle` says whether other threads could help with a long expansion.
  NodeExpander(const Step& step, NodeSet& nodes, unsigned worker, Budget& budget,
               std::function<bool()> threads_idle = {});

  // After an exception the log holds whole nodes only, and the expander must not be used again.
  void expand(const NodeBatch& batch, Frontier& frontier);

  EdgeLog log;
  std::uint64_t expanded = 0;
  std::uint64_t edges = 0;
  std::uint64_t failures = 0;

 private:
  template <std::size_t Words>
  void take(const Children& children, const NodeBatch& batch, Frontier& frontier);
  void close_until(std::size_t end, const NodeBatch& batch);

  const Step& step_;
  Budget& budget_;
  ExpansionDriver driver_;
  ChildLookup lookup_;
  std::size_t closed_ = 0;         // of the batch
  std::vector<std::size_t> ends_;  // for each node of the batch, the number of children up to its last; or 0
  std::size_t children_ = 0;
  std::size_t closed_children_ = 0;
};

}  // namespace stcsp::detail
