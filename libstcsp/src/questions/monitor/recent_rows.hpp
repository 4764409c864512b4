// The rows of a trace that a constraint can still read: the first few, for `first` and `@`, and the last few.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/values.hpp"

namespace stcsp::detail {

// A row has bounds on each stream; those of an observed one are its value.
class RecentRows {
 public:
  RecentRows() = default;
  // `last` is a power of two.
  RecentRows(std::size_t width, std::size_t first, std::size_t last) : width_(width), first_(first), last_(last) {}

  // Makes room for the next row.
  std::span<Range> add() {
    const std::size_t start = start_of(count_++);
    if (start + width_ > cells_.size()) cells_.resize(start + width_);
    return std::span(cells_).subspan(start, width_);
  }

  // Empty if the row is not kept.
  [[nodiscard]] std::span<const Range> at(std::uint64_t time) const {
    if (time >= count_ || (time >= first_ && count_ - time > last_)) return {};
    return std::span(cells_).subspan(start_of(time), width_);
  }

 private:
  [[nodiscard]] std::size_t start_of(std::uint64_t time) const {
    return width_ * (time < first_ ? time : first_ + ((time - first_) & (last_ - 1)));
  }

  std::size_t width_ = 0;
  std::size_t first_ = 0;
  std::size_t last_ = 1;
  std::uint64_t count_ = 0;
  std::vector<Range> cells_;
};

}  // namespace stcsp::detail
