// Numbers the distinct rows of one width, in the order in which they come.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace stcsp::detail {

class RowSet {
 public:
  explicit RowSet(std::size_t width) : width_(width), slots_(16) {}

  [[nodiscard]] std::size_t size() const { return cells_.size() / width_; }
  // Lasts until the next row is added.
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t row) const {
    return std::span(cells_).subspan(row * width_, width_);
  }

  std::uint32_t insert(std::span<const std::uint32_t> row) {
    if (2 * size() >= slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      for (std::uint32_t known = 0; known < size(); ++known) slot_of((*this)[known]) = known + 1;
    }
    std::uint32_t& slot = slot_of(row);
    if (slot == 0) {
      cells_.insert(cells_.end(), row.begin(), row.end());
      slot = static_cast<std::uint32_t>(size());
    }
    return slot - 1;
  }

 private:
  std::uint32_t& slot_of(std::span<const std::uint32_t> row) {
    std::uint64_t hash = 0;
    for (const std::uint32_t cell : row) hash = (hash ^ (hash >> 29) ^ cell) * 0x9E3779B97F4A7C15ULL;
    for (std::size_t at = hash >> 32;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || std::ranges::equal((*this)[slot - 1], row)) return slot;
    }
  }

  std::size_t width_;
  std::vector<std::uint32_t> cells_;
  std::vector<std::uint32_t> slots_;  // a row's number plus 1; 0 if the slot is empty
};

}  // namespace stcsp::detail
