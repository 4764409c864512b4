// Encodes chunks on idle threads, and adds them to their logs in the order in which they were asked for.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <utility>

#include "explore/ordered/block_log.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

// One thread calls it. It heeds no limit, so that a search which stops can still save all that it has done.
class ChunkQueue {
 public:
  using Encoder = std::function<void(TextBuffer&, Budget&)>;

  void add(ChunkLog& log, std::uint64_t items, Encoder encode) { jobs_.emplace_back(log, items, std::move(encode)); }

  // Hands the new chunks to other threads. If those lag behind, the caller encodes some itself.
  void launch(TaskGroup& tasks) {
    for (; launched_ < jobs_.size(); ++launched_) {
      Job& job = jobs_[launched_];
      if (running_.load(std::memory_order_relaxed) >= most_running_) {
        encode(job);
        continue;
      }
      ++running_;
      tasks.spawn([this, &job] {
        encode(job);
        --running_;
      });
    }
    while (launched_ != 0 && jobs_.front().done.load(std::memory_order_acquire)) {
      log_oldest();
      --launched_;
    }
  }

  // Completes the logs. No task may be running, though some may have thrown.
  void drain() {
    launched_ = running_ = 0;
    while (!jobs_.empty()) {
      if (!jobs_.front().done) encode(jobs_.front());
      log_oldest();
    }
  }

  Budget unlimited{{.memory_bytes = std::numeric_limits<std::uint64_t>::max()}};

 private:
  struct Job {
    Job(ChunkLog& into, std::uint64_t count, Encoder encoder) : log(into), items(count), encode(std::move(encoder)) {}

    ChunkLog& log;
    std::uint64_t items;
    Encoder encode;
    TextBuffer chunk;
    std::atomic<bool> done{false};
  };

  void encode(Job& job) {
    job.chunk.clear();
    job.encode(job.chunk, unlimited);
    job.done.store(true, std::memory_order_release);
  }
  void log_oldest() {
    jobs_.front().log.append(jobs_.front().chunk.view(), jobs_.front().items, unlimited);
    jobs_.pop_front();
  }

  std::deque<Job> jobs_;
  std::size_t launched_ = 0;
  std::atomic<std::size_t> running_{0};
  std::size_t most_running_ = std::size_t{4} * (core_count() - 1);
};

}  // namespace stcsp::detail
