// For each node of a rank, the parents on any rank that wait to hear of its status. They are the only edges in memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cluster/segments.hpp"
#include "stcsp/error.hpp"
#include "stcsp/store.hpp"
#include "support/parallel.hpp"
#include "support/prefetch.hpp"

namespace stcsp::cluster {

struct Watcher {
  std::uint32_t rank;
  NodeId node;
};

class Watchers {
 public:
  explicit Watchers(detail::Budget& budget) : heads_(budget), links_(budget), supplies_(detail::worker_count()) {}

  // Returns false if the node has told its watchers already.
  bool add(unsigned worker, NodeId node, Watcher watcher) {
    const std::atomic_ref head = heads_[node];
    std::uint32_t first = head.load(std::memory_order_relaxed);
    if (first == kTold) return false;
    const std::uint32_t place = claim(supplies_[worker]);
    Link& link = *links_.row(place);
    do {
      link = {watcher, first};
    } while (!head.compare_exchange_weak(first, place, std::memory_order_acq_rel) && first != kTold);
    return first != kTold;
  }

  // Visits the watchers of each node that has not told them yet. The lists are walked side by side, so that their cache
  // misses overlap.
  template <class Visit>
  void tell(std::span<const NodeId> nodes, const Visit& visit) {
    std::vector<const Link*> open(nodes.size());
    std::size_t count = 0;
    const auto follow = [&](std::uint32_t place) {
      if (place == kEnd || place == kTold) return;
      open[count] = links_.row(place);
      detail::prefetch(open[count++]);
    };
    for (const NodeId node : nodes) prefetch(node);
    for (const NodeId node : nodes) follow(heads_[node].exchange(kTold, std::memory_order_acq_rel));
    while (count != 0) {
      for (const Link* link : std::span(open).first(std::exchange(count, 0))) {
        visit(link->watcher);
        follow(link->next);
      }
    }
  }

  void prefetch(NodeId node) { detail::prefetch<true>(heads_.row(node)); }

 private:
  static constexpr std::uint32_t kEnd = 0;
  static constexpr std::uint32_t kTold = std::numeric_limits<std::uint32_t>::max();
  static constexpr std::uint32_t kSupplyLinks = 1024;

  struct Link {
    Watcher watcher;
    std::uint32_t next;
  };
  struct alignas(64) Supply {
    std::uint32_t next = 0;
    std::uint32_t end = 0;
  };

  std::uint32_t claim(Supply& supply) {
    if (supply.next == supply.end) {
      const std::uint64_t first = claimed_.fetch_add(kSupplyLinks, std::memory_order_relaxed);
      if (first + kSupplyLinks >= kTold) {
        throw Stopped(StopReason::NodeLimit, "a rank ran out of numbers for its edges; use more ranks");
      }
      supply = {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(first + kSupplyLinks)};
    }
    return supply.next++;
  }

  Segments<std::uint32_t> heads_;
  Segments<Link> links_;
  std::vector<Supply> supplies_;
  std::atomic<std::uint64_t> claimed_{kEnd + 1};
};

}  // namespace stcsp::cluster
