// Finds the nodes from which some run is a solution.
#pragma once

#include <cstdint>

#include "explore/search_graph.hpp"

namespace stcsp::detail {

enum class NodeStatus : std::uint8_t { Dropped, Kept, Open };

// Each node is Kept or Dropped. The successors of an accepting node must be accepting.
Buffer<NodeStatus> prune(const SearchGraph& graph, Budget& budget);
// The same for any graph, where a solution passes accepting nodes again and again.
Buffer<NodeStatus> prune_recurring(const SearchGraph& graph, Budget& budget);

}  // namespace stcsp::detail
