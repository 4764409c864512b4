// Spreads a fate backwards along the edges.
#pragma once

#include "prune/prune.hpp"

namespace stcsp::detail {

// Until nothing changes: an Open node is Dropped if all its successors are, or is Kept if one of them is.
// `fate` picks which. Takes time linear in the size of the graph.
void spread_backwards(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, Budget& budget);

}  // namespace stcsp::detail
