// Working memory that outlives the call which made it.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

// A stepper is tied to one budget for life, so that budget passes its polls on to the running call's.
class ReusableStepper {
 public:
  explicit ReusableStepper(const Step& step) : stepper_(make_stepper(step, own_budget_)) {}

  bool expand(std::span<const std::uint64_t> keys, const ChildSink& sink, Budget& budget) {
    call_budget_ = &budget;
    return stepper_->expand(keys, sink);
  }

 private:
  Budget own_budget_{{.memory_bytes = ~std::uint64_t{0}, .progress = [this](const Progress&) {
                        if (call_budget_ != nullptr) call_budget_->poll();
                      }}};
  Budget* call_budget_ = nullptr;
  std::unique_ptr<Stepper> stepper_;
};

// Lends each worker to one call at a time. Calls may overlap or nest.
template <class Worker>
class WorkerPool {
 public:
  // Calls `use` with an idle worker, or with a new one that is made from `source`. An exception drops the worker.
  template <class Source, class Use>
  auto lend(const Source& source, const Use& use) {
    std::unique_ptr<Worker> worker;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      worker = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!worker) worker = std::make_unique<Worker>(source);
    auto result = use(*worker);
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(worker));
    return result;
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_;
};

}  // namespace stcsp::detail
