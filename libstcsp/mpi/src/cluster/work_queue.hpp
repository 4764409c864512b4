// Batches of work that the threads of a rank share, oldest first.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <deque>
#include <mutex>
#include <span>
#include <vector>

namespace stcsp::cluster {

inline constexpr std::size_t kBatchItems = 512;

template <class T>
class WorkQueue {
 public:
  void push(std::span<const T> items) {
    if (items.empty()) return;
    const std::lock_guard lock(mutex_);
    while (!items.empty()) {
      if (batches_.empty() || batches_.back().size() == kBatchItems) batches_.emplace_back().reserve(kBatchItems);
      std::vector<T>& last = batches_.back();
      const std::span<const T> part = items.first(std::min(items.size(), kBatchItems - last.size()));
      last.insert(last.end(), part.begin(), part.end());
      items = items.subspan(part.size());
    }
    empty_ = false;
  }

  // Empty if there is none.
  std::vector<T> pop() {
    if (empty_) return {};
    const std::lock_guard lock(mutex_);
    if (batches_.empty()) return {};
    std::vector<T> batch = std::move(batches_.front());
    batches_.pop_front();
    empty_ = batches_.empty();
    return batch;
  }

  [[nodiscard]] bool empty() const { return empty_; }

 private:
  std::mutex mutex_;
  std::deque<std::vector<T>> batches_;
  std::atomic<bool> empty_{true};
};

}  // namespace stcsp::cluster
