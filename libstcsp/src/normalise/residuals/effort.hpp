// Bounds the work spent on a construction that may be exponential. It counts steps, not time, so that every process
// gives up at the same point and a model always gets the same registers.
#pragma once

#include <algorithm>
#include <cstddef>

#include "support/budget.hpp"

namespace stcsp::detail {

// Thrown to whoever began the attempt.
struct TooMuchEffort {};

class WindowEffort {
 public:
  WindowEffort(std::size_t in_all, Budget& budget) : in_all_(in_all), budget_(budget), ticker_(budget) {}

  void begin_attempt(std::size_t most) { in_attempt_ = std::min(most, in_all_); }
  [[nodiscard]] Budget& budget() const { return budget_; }
  [[nodiscard]] bool exhausted() const { return in_all_ == 0; }
  void require_at_most(std::size_t size, const Threshold<std::size_t>& most) const {
    if (size > budget_.threshold(most)) throw TooMuchEffort{};
  }
  void spend(std::size_t steps) {
    ticker_.tick();
    const bool affordable = steps <= in_attempt_;
    steps = std::min(steps, in_attempt_);
    in_attempt_ -= steps;
    in_all_ -= steps;
    if (!affordable) throw TooMuchEffort{};
  }

 private:
  std::size_t in_all_;
  std::size_t in_attempt_ = 0;
  Budget& budget_;
  Ticker ticker_;
};

}  // namespace stcsp::detail
