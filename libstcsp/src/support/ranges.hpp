// Ranges as sets of values.
#pragma once

#include <algorithm>
#include <vector>

#include "stcsp/values.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

constexpr bool is_single(Range range) { return range.min == range.max; }
constexpr bool is_empty(Range range) { return range.min > range.max; }
constexpr bool covers(Range outer, Range inner) { return outer.min <= inner.min && inner.max <= outer.max; }
// It may be empty.
constexpr Range overlap(Range a, Range b) { return {std::max(a.min, b.min), std::min(a.max, b.max)}; }
constexpr Range joint_hull(Range a, Range b) { return {std::min(a.min, b.min), std::max(a.max, b.max)}; }

// Joins `range` to the last of `list` if they touch, and else adds it. It starts no earlier than that one.
inline void append_range(std::vector<Range>& list, Range range) {
  if (!list.empty() && (range.min <= list.back().max || range.min - 1 == list.back().max)) {
    list.back().max = std::max(list.back().max, range.max);
  } else {
    list.push_back(range);
  }
}

// The union of many ranges, in memory for about its own size.
class RangeUnion {
 public:
  explicit RangeUnion(Budget& budget) : ticker_(budget) {}

  void add(Range range) {
    if (!ranges_.empty() && covers(ranges_.back(), range)) return;
    ranges_.push_back(range);
    if (ranges_.size() > 2 * merged_size_ + 1) merged();
  }

  // Disjoint and in order.
  const std::vector<Range>& merged() {
    std::ranges::sort(ranges_, [&](Range left, Range right) {
      ticker_.tick();
      return left.min < right.min;
    });
    sorted_.swap(ranges_);
    ranges_.clear();
    for (const Range range : sorted_) append_range(ranges_, range);
    merged_size_ = ranges_.size();
    return ranges_;
  }

  [[nodiscard]] bool is_known_to_cover(Range range) const { return !ranges_.empty() && covers(ranges_.front(), range); }

 private:
  Ticker ticker_;
  std::vector<Range> ranges_;
  std::vector<Range> sorted_;
  std::size_t merged_size_ = 0;
};

}  // namespace stcsp::detail
