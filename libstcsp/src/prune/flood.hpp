// Floods a status backwards along the edges.
#pragma once

#include <algorithm>
#include <atomic>

#include "prune/prune.hpp"

namespace stcsp::detail {

// Until nothing changes: an Open node is Dropped if all its successors are, or is Kept if one of them is.
// `status` picks which. Takes time linear in the size of the graph, if its edges and their reversal fit in memory.
void flood_backwards(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, Budget& budget);

// The two ways to do that. The first needs the edges in the graph, and may reverse them all. The second holds only the
// edges within one range of ids at a time, whose length is `ids`.
void flood_at_once(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, Budget& budget);
void flood_in_id_ranges(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, std::size_t ids,
                        Budget& budget);

// Whether an open node with these successors gets `status` now. Other threads may be settling them.
template <class Successors>
bool follows_successors(const Successors& successors, NodeStatus status, NodeStatus* statuses) {
  const auto shares_status = [=](std::size_t node) {
    return std::atomic_ref(statuses[node]).load(std::memory_order_relaxed) == status;
  };
  return status == NodeStatus::Kept ? std::ranges::any_of(successors, shares_status)
                                    : std::ranges::all_of(successors, shares_status);
}

struct SweepYield {
  std::size_t settled = 0;
  std::size_t open = 0;  // that are left

  [[nodiscard]] bool is_last() const { return settled == 0 || open == 0; }
};

// Visits each open node of a graph with a log once, and settles it if its successors allow that by then.
SweepYield sweep_log(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, bool downwards,
                     Budget& budget);

}  // namespace stcsp::detail
