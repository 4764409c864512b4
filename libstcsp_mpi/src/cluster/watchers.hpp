// For each node of a rank, the parents on any rank that wait to hear of its fate. They are the only edges in memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <vector>

#include "cluster/segments.hpp"
#include "stcsp/error.hpp"
#include "stcsp/store.hpp"
#include "support/parallel.hpp"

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

  // Visits each watcher of the node, the first time that it is called.
  template <class Visit>
  void tell(NodeId node, const Visit& visit) {
    std::uint32_t place = heads_[node].exchange(kTold, std::memory_order_acq_rel);
    while (place != kEnd && place != kTold) {
      const Link link = *links_.row(place);
      visit(link.watcher);
      place = link.next;
    }
  }

  void prefetch(NodeId node) { __builtin_prefetch(heads_.row(node), 1); }
  void prefetch_first(NodeId node) {
    const std::uint32_t place = heads_[node].load(std::memory_order_relaxed);
    if (place != kEnd && place != kTold) __builtin_prefetch(links_.row(place));
  }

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
