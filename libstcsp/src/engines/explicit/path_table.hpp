// The best path so far to each node of a best-first search: its length, and the node before the last.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engines/explicit/open_list.hpp"
#include "stcsp/store.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

// A node has one word for its link, and with costs another for its cost. Threads may use different nodes at once.
class PathTable {
 public:
  // From the top: whether it is claimed, whether it was expanded, 30 bits of its steps plus 1, and its parent. While a
  // node is claimed, the last part names the claim instead. A node that no path has reached has 0.
  using Link = std::uint64_t;
  static constexpr Link kClaimed = Link{1} << 63;
  static constexpr Link kExpanded = Link{1} << 62;
  static constexpr Link kDead = (kExpanded - 1) >> 32 << 32;
  static constexpr Value kMostSteps = (Value{1} << 30) - 3;

  PathTable(bool with_costs, Budget& budget) : words_(with_costs ? 2 : 1), budget_(budget) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  void grow_to(std::size_t ids) {
    constexpr std::size_t kFewestRows = 256;
    if (size_ < ids && size_ < kSegmentRows) {
      const std::size_t rows = std::clamp(std::bit_ceil(ids), kFewestRows, kSegmentRows);
      Buffer<std::uint64_t> larger(rows * words_, budget_);
      segments_.resize(1);
      std::ranges::copy(segments_[0], larger.begin());
      segments_[0] = std::move(larger);
      size_ = rows;
    }
    for (; size_ < ids; size_ += kSegmentRows) segments_.emplace_back(kSegmentRows * words_, budget_);
  }

  [[nodiscard]] std::uint64_t* row(NodeId id) {
    return segments_[id / kSegmentRows].data() + id % kSegmentRows * words_;
  }
  [[nodiscard]] std::atomic_ref<Link> link(NodeId id) { return std::atomic_ref(*row(id)); }
  [[nodiscard]] Link read(NodeId id) { return id < size_ ? link(id).load(std::memory_order_relaxed) : 0; }
  // The node must have a path, and `link` must be its link.
  [[nodiscard]] PathLength length(NodeId id, Link link) {
    return {words_ == 2 ? static_cast<Value>(row(id)[1]) : 0, static_cast<Value>((link & kDead) >> 32) - 1};
  }
  void write(NodeId id, NodeId parent, const PathLength& path) {
    if (words_ == 2) row(id)[1] = static_cast<std::uint64_t>(path.cost);
    link(id).store(static_cast<Link>(path.steps + 1) << 32 | parent, std::memory_order_relaxed);
  }
  void mark_dead(NodeId id) { link(id).store(kDead, std::memory_order_relaxed); }
  [[nodiscard]] static bool is_dead(Link link) { return (link & kDead) == kDead; }

 private:
  static constexpr std::size_t kSegmentRows = std::size_t{1} << 19;

  std::size_t words_;
  Budget& budget_;
  std::vector<Buffer<std::uint64_t>> segments_;
  std::size_t size_ = 0;
};

}  // namespace stcsp::detail
