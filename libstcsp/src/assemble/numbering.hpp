// The breadth-first order of the kept nodes: found in parallel, and the same as one thread would find.
#pragma once

#include <cstddef>

#include "prune/prune.hpp"
#include "stcsp/automaton.hpp"

namespace stcsp::detail {

struct Numbering {
  std::size_t count = 0;
  Buffer<NodeId> nodes;    // for each state
  Buffer<StateId> states;  // for each kept node
};

// `root` must be kept.
Numbering number_breadth_first(const SearchGraph& graph, const Buffer<Fate>& fates, NodeId root, Budget& budget);

}  // namespace stcsp::detail
