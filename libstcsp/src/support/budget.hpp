// Enforces a call's Limits, times its phases and reports its progress.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stcsp/error.hpp"
#include "stcsp/limits.hpp"
#include "support/threshold.hpp"

namespace stcsp::detail {

// Every member but begin_phase() may be called from any thread.
class Budget {
 public:
  explicit Budget(Limits limits = {});

  // Throws Stopped at a limit. It costs a few nanoseconds; a long loop calls it at least every millisecond or so.
  void poll();
  // Throws Stopped unless the process can grow by `bytes`. Call it before a large allocation.
  void admit(std::uint64_t bytes);
  // Throws Stopped past the node limit.
  void count_nodes(std::uint64_t found, std::uint64_t expanded);
  // Takes back the nodes of a search that is given up, and that the next will find again.
  void forget_nodes(std::uint64_t found, std::uint64_t expanded) {
    nodes_ -= found;
    expanded_ -= expanded;
  }
  // Says how far a phase that finds no nodes has come, for the message of a stop. `unit` is a string literal.
  void count_work(const char* unit, std::uint64_t done, std::uint64_t total);
  // Says what makes the call slow, for its progress and for the message of a stop. The latest cause counts.
  void name_cause(std::string_view cause);
  // Forgets `cause`, unless another has replaced it.
  void withdraw_cause(std::string_view cause);
  // Adds or removes a fact about the run, such as a full disk. It is shown before the cause, and no cause replaces it.
  void set_condition(std::string_view condition, bool holds);
  // Reports counted work to the pacer, in units of about a nanosecond. Its total must not depend on threads or time.
  void spend(std::uint64_t work) {
    if (pacer_) pacer_(work);
  }
  // The pacer shares the processor between engines: it may block or throw. poll() also calls it now and then, with 0.
  // Set it before other threads use the budget.
  void set_pacer(std::function<void(std::uint64_t)> pacer) { pacer_ = std::move(pacer); }
  [[nodiscard]] const std::function<void(std::uint64_t)>& pacer() const { return pacer_; }

  // Ends the running phase. `name` is a string literal.
  void begin_phase(std::string_view name);
  // A phase that ran more than once appears once, with its total.
  [[nodiscard]] std::vector<PhaseTime> phases() const;

  // Records, for the statistics, that an optional pass changed something. `name` is a string literal.
  void note_pass(std::string_view name);
  // Each once, in alphabetical order.
  [[nodiscard]] std::vector<std::string> passes() const;

  template <typename Number>
  [[nodiscard]] Number threshold(const Threshold<Number>& which) const {
    return limits_.tuning != nullptr && limits_.tuning->lowers(which.name) ? which.for_small_models : which.value;
  }

  [[nodiscard]] std::uint64_t nodes() const { return nodes_.load(std::memory_order_relaxed); }
  [[nodiscard]] std::uint64_t expanded() const { return expanded_.load(std::memory_order_relaxed); }
  [[nodiscard]] const Limits& limits() const { return limits_; }

 private:
  using Clock = std::chrono::steady_clock;

  [[noreturn]] void stop(StopReason reason, std::string message) const;
  [[nodiscard]] std::string explanation() const;
  void inspect();
  void check_memory(std::uint64_t bytes);
  void add_running_phase(std::vector<PhaseTime>& phases) const;

  Limits limits_;
  std::function<void(std::uint64_t)> pacer_;
  Clock::time_point start_ = Clock::now();
  std::atomic<std::uint64_t> memory_limit_;
  std::atomic<std::int64_t> next_inspection_{0};
  std::atomic<std::uint64_t> admitted_since_check_{0};
  alignas(64) std::atomic<std::uint64_t> nodes_{0};
  std::atomic<std::uint64_t> expanded_{0};
  std::atomic<const char*> work_unit_{nullptr};
  std::atomic<std::uint64_t> work_done_{0};
  std::atomic<std::uint64_t> work_total_{0};
  alignas(64) mutable std::recursive_mutex mutex_;
  std::string cause_;
  std::vector<std::string> conditions_;
  std::string_view phase_;
  Clock::time_point phase_start_ = start_;
  std::vector<PhaseTime> phases_;
  std::vector<std::string_view> passes_;
};

// Polls a budget from a loop whose turns are too short to poll in each.
class Ticker {
 public:
  explicit Ticker(Budget& budget) : budget_(&budget) {}
  void tick() {
    if (++ticks_ % 1024 == 0) budget_->poll();
  }

 private:
  Budget* budget_;
  unsigned ticks_ = 0;
};

}  // namespace stcsp::detail
