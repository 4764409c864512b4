// Spreads a fate backwards along the edges.
#pragma once

#include "prune/prune.hpp"

namespace stcsp::detail {

// Until nothing changes: an Open node is Dropped if all its successors are, or is Kept if one of them is.
// `fate` picks which. Takes time linear in the size of the graph, if its edges and their reversal fit in memory.
void spread_backwards(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, Budget& budget);

// The two ways to do that. The first needs the edges in the graph, and may reverse them all. The second holds only the
// edges among `window` consecutive ids at a time.
void spread_at_once(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, Budget& budget);
void spread_in_windows(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, std::size_t window, Budget& budget);

}  // namespace stcsp::detail
