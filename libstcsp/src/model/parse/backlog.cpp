#include "model/parse/backlog.hpp"

#include <utility>

namespace stcsp::detail {
namespace {

// A shorter text is read sooner than another thread could begin.
constexpr std::size_t kFewestSharedBytes = std::size_t{128} << 10;
constexpr std::size_t kBatchInstructions = 4096;
constexpr std::size_t kMostWaitingBatches = 64;

}  // namespace

void Backlog::during(std::size_t bytes, const std::function<void()>& parse) {
  if (bytes < kFewestSharedBytes || core_count() == 1) return parse();
  TaskGroup tasks;
  tasks.run_and_wait([&] {
    tasks_ = &tasks;
    std::exception_ptr later_error;
    try {
      parse();
    } catch (...) {
      later_error = std::current_exception();
    }
    tasks_ = nullptr;
    settle();
    if (later_error) std::rethrow_exception(later_error);
  });
}

void Backlog::add(const Program& statement) {
  if (tasks_ == nullptr || statement.size() >= kBatchInstructions) {
    settle();
    return expander_.run(statement);
  }
  unsettled_ = true;
  open_.reserve(2 * kBatchInstructions);
  open_.insert(open_.end(), statement.begin(), statement.end());
  if (open_.size() < kBatchInstructions) return;
  std::unique_lock lock(mutex_);
  queue_.push_back(std::exchange(open_, {}));
  const bool must_wait = error_ || queue_.size() >= kMostWaitingBatches;
  lock.unlock();
  if (must_wait) return work_off();
  tasks_->spawn([this] {
    if (const std::unique_lock turn(expanding_, std::try_to_lock); turn) expand_queue();
  });
}

// The caller holds `expanding_`.
void Backlog::expand_queue() noexcept {
  std::unique_lock lock(mutex_);
  while (!error_ && !queue_.empty()) {
    const Program batch = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    std::exception_ptr error;
    try {
      expander_.run(batch);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    error_ = error;
  }
}

void Backlog::work_off() {
  unsettled_ = false;
  const std::lock_guard turn(expanding_);
  expand_queue();
  if (error_) std::rethrow_exception(error_);
  expander_.run(open_);
  open_.clear();
}

}  // namespace stcsp::detail
