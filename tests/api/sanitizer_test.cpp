// What the library and the tests tell ThreadSanitizer about oneTBB must not hide a race between two tasks.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <atomic>
#include <cstdlib>
#include <thread>

#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

[[noreturn]] void race_in_two_tasks() {
  const tbb::global_control two_threads(tbb::global_control::max_allowed_parallelism, 2);
  std::atomic<std::size_t> turn{0};
  int unguarded = 0;
  detail::Budget budget;
  detail::in_arena(2, [&] {
    // Relaxed turns put the tasks on two threads, and order nothing.
    detail::parallel_for(2, 1, budget, [&](std::size_t task, std::size_t) {
      const auto await = [&](std::size_t wanted) {
        while (turn.load(std::memory_order_relaxed) < wanted) std::this_thread::yield();
      };
      await(task);
      ++unguarded;
      turn.store(task + 1, std::memory_order_relaxed);
      await(2);
    });
  });
  std::_Exit(0);
}

TEST(ConcurrentSanitizer, ReportsARaceBetweenTwoTasks) {
  if (std::string_view(STCSP_SANITIZERS).find("thread") == std::string_view::npos) {
    GTEST_SKIP() << "needs -DSTCSP_SANITIZE=thread";
  }
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(
      race_in_two_tasks(), [](int) { return true; }, "ThreadSanitizer: data race");
}

}  // namespace
}  // namespace stcsp::testing
