// Counts the work of one engine, so that it can share that work between its methods in the same way in every run.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>

#include "support/budget.hpp"

namespace stcsp::detail {

class WorkMeter {
 public:
  explicit WorkMeter(Budget& outer) : budget_(outer.limits()) {
    budget_.set_pacer([this, &outer](std::uint64_t work) {
      outer.spend(work);
      work_ += work;
      if (work_ > limit_) throw OverLimit{this};
    });
  }
  WorkMeter(const WorkMeter&) = delete;
  WorkMeter& operator=(const WorkMeter&) = delete;

  // It has the outer budget's limits, and passes its work on to that budget. Only one thread may use it.
  Budget& budget() { return budget_; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

  // Runs `task`, and leaves it by an exception once it has spent `work`. Returns whether it came to its end.
  bool run_within(std::uint64_t work, const std::function<void()>& task) {
    limit_ = work_ + work;
    bool ended = true;
    try {
      task();
    } catch (const OverLimit& over) {
      if (over.meter != this) throw;
      ended = false;
    }
    limit_ = kNoLimit;
    return ended;
  }

 private:
  struct OverLimit {
    const WorkMeter* meter;
  };
  static constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

  Budget budget_;
  std::uint64_t work_ = 0;
  std::uint64_t limit_ = kNoLimit;
};

}  // namespace stcsp::detail
