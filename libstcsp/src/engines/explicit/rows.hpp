// A growing table of words whose rows never move, so threads can fill new rows and old ones can be freed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "support/budget.hpp"

namespace stcsp::detail {

class Rows {
 public:
  Rows(std::size_t words, Budget& budget) : words_(words), shift_(words <= 8 ? 12 : 8), budget_(budget) {}

  // New rows hold no values yet.
  void grow_to(std::size_t rows) {
    while (segments_.size() << shift_ < rows) {
      budget_.admit((words_ << shift_) * sizeof(std::uint64_t));
      segments_.push_back(std::make_unique_for_overwrite<std::uint64_t[]>(words_ << shift_));
    }
  }
  void free_before(std::size_t row) {
    for (; freed_ < row >> shift_; ++freed_) segments_[freed_].reset();
  }
  std::uint64_t* operator[](std::size_t row) const {
    return segments_[row >> shift_].get() + (row & ((std::size_t{1} << shift_) - 1)) * words_;
  }

 private:
  std::size_t words_;
  unsigned shift_;
  Budget& budget_;
  std::vector<std::unique_ptr<std::uint64_t[]>> segments_;
  std::size_t freed_ = 0;
};

}  // namespace stcsp::detail
