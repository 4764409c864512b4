// From the kept nodes to an automaton.
#pragma once

#include <cstdint>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "prune/prune.hpp"

namespace stcsp::detail {

struct AutomatonSize {
  std::uint64_t states = 0;
  std::uint64_t edges = 0;
};

// The size that assemble() would give.
AutomatonSize measure(const SearchGraph& graph, const Buffer<Fate>& fates, Budget& budget);

// States are numbered breadth first from `root`, so the result does not depend on the ids of the nodes.
AutomatonData assemble(const SearchGraph& graph, const Buffer<Fate>& fates, NodeId root,
                       std::vector<Variable> variables, LabelLayout layout, Budget& budget);

}  // namespace stcsp::detail
