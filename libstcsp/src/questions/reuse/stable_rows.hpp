// A growing table whose rows never move, so threads can read old rows while one adds new ones.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>

namespace stcsp::detail::reuse {

// Each segment is twice as long as the one before, so the list of segments has a fixed size.
template <class Item>
class StableRows {
 public:
  explicit StableRows(std::size_t width) : width_(width) {}

  void reserve(std::size_t rows) {
    while (capacity() < rows) {
      segments_.at(used_) = std::make_unique_for_overwrite<Item[]>((kFirstRows << used_) * width_);
      ++used_;
    }
  }

  Item* operator[](std::uint32_t row) const {
    const std::size_t shifted = row + kFirstRows;
    const auto segment = static_cast<std::size_t>(std::bit_width(shifted / kFirstRows)) - 1;
    return segments_[segment].get() + (shifted - (kFirstRows << segment)) * width_;
  }

 private:
  static constexpr std::size_t kFirstRows = 1024;

  [[nodiscard]] std::size_t capacity() const { return (kFirstRows << used_) - kFirstRows; }

  std::size_t width_;
  std::size_t used_ = 0;
  std::array<std::unique_ptr<Item[]>, 23> segments_;
};

}  // namespace stcsp::detail::reuse
