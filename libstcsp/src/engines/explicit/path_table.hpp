// The best path so far to each node of a best-first search: its length, and the node before the last.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "engines/explicit/open_list.hpp"
#include "stcsp/store.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

// A node has one word for its link, and with costs another for its cost. Threads may use different nodes at once.
class PathTable {
 public:
  // From the top: 30 bits of its steps plus 1, whether it is claimed, whether it was expanded, and its parent. While a
  // node is claimed, the last part names the claim instead. A node that no path has reached has 0.
  using Link = std::uint64_t;
  static constexpr Link kClaimed = Link{1} << 33;
  static constexpr Link kExpanded = Link{1} << 32;
  static constexpr Value kMostSteps = (Value{1} << 30) - 3;

  static constexpr Link link_of(Value steps, std::uint32_t last_part) {
    return static_cast<Link>(steps + 1) << kStepsShift | last_part;
  }
  static constexpr Link without_last_part(Link link) { return link >> 32 << 32; }
  // By steps, and then a path before a claim and an earlier claim before a later. Dead comes first, and unreached last.
  static constexpr Link order_of(Link link) { return (link & ~kExpanded) - 1; }

  PathTable(bool with_costs, Budget& budget) : words_(with_costs ? 2 : 1), budget_(budget) {}

  [[nodiscard]] std::size_t size() const { return size_.load(std::memory_order_acquire); }
  void grow_to(std::size_t ids) {
    constexpr std::size_t kFewestRows = 256;
    if (ids <= size()) return;
    const std::lock_guard lock(growth_);
    while (size_ < ids) {
      const std::size_t last = size_ / kSegmentRows;
      const std::size_t rows = std::clamp(std::bit_ceil(ids), kFewestRows, kSegmentRows);
      if (segments_.size() == last) segments_.emplace_back();
      segments_[last].grow_to(rows * words_, budget_);
      size_ = last * kSegmentRows + rows;
    }
  }
  // From now on no row moves, so a thread may grow the table while others use it.
  void pin_rows() {
    grow_to(kSegmentRows);
    segments_.resize((std::size_t{1} << 32) / kSegmentRows);
  }

  [[nodiscard]] std::uint64_t* row(NodeId id) {
    return segments_[id / kSegmentRows].data() + id % kSegmentRows * words_;
  }
  [[nodiscard]] std::atomic_ref<Link> link(NodeId id) { return std::atomic_ref(*row(id)); }
  [[nodiscard]] Link read(NodeId id) { return id < size() ? link(id).load(std::memory_order_relaxed) : 0; }
  // The node must have a path, and `link` must be its link.
  [[nodiscard]] PathLength length(NodeId id, Link link) {
    return {words_ == 2 ? static_cast<Value>(row(id)[1]) : 0, static_cast<Value>(link >> kStepsShift) - 1};
  }
  void write(NodeId id, NodeId parent, const PathLength& path) {
    if (words_ == 2) row(id)[1] = static_cast<std::uint64_t>(path.cost);
    link(id).store(link_of(path.steps, parent), std::memory_order_relaxed);
  }
  void mark_dead(NodeId id) { link(id).store(kDead, std::memory_order_relaxed); }
  [[nodiscard]] static bool is_dead(Link link) { return link == kDead; }

 private:
  static constexpr unsigned kStepsShift = 34;
  static constexpr Link kDead = 1;
  static constexpr std::size_t kSegmentRows = std::size_t{1} << 19;

  unsigned words_;
  Budget& budget_;
  std::vector<Buffer<std::uint64_t>> segments_;
  std::atomic<std::size_t> size_{0};
  std::mutex growth_;
};

}  // namespace stcsp::detail
