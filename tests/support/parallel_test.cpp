#include "support/parallel.hpp"

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <cstdlib>
#include <future>
#include <sstream>
#include <thread>

#include "harness/models.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::detail {
namespace {

std::string minimal_json(const std::string& text, unsigned threads = 0) {
  std::ostringstream out;
  write_automaton(out, minimize(solve(parse_model(text), {.threads = threads}).automaton));
  return out.str();
}

// ThreadSanitizer cannot follow work that oneTBB hands from thread to thread inside execute() and enqueue().
class ArenaOfOne : public ::testing::Test {
 protected:
  const std::string model = testing::flags_text(9);
  const std::string expected = minimal_json(model, 1);
};

TEST_F(ArenaOfOne, TwoHostThreadsMayShareIt) {
  tbb::task_arena arena(1);
  const auto job = [&] {
    for (int round = 0; round < 10; ++round) arena.execute([&] { EXPECT_TRUE(minimal_json(model) == expected); });
  };
  const std::jthread first(job);
  const std::jthread second(job);
}

TEST_F(ArenaOfOne, EnqueuedWorkIsOneWorker) {
  for (const unsigned reserved : {0U, 1U}) {
    tbb::task_arena arena(1, reserved);
    std::packaged_task<bool()> task(
        [&] { return worker_count() == 1 && worker_index() == 0 && minimal_json(model) == expected; });
    std::future<bool> done = task.get_future();
    arena.enqueue([running = std::make_shared<std::packaged_task<bool()>>(std::move(task))] { (*running)(); });
    EXPECT_TRUE(done.get()) << reserved << " reserved";
  }
}

// Pruning and the sharing of work take other paths on a large machine.
class ConcurrentManyCores : public ::testing::Test {
 protected:
  ConcurrentManyCores() { setenv("STCSP_CORES", "16", 1); }
  ~ConcurrentManyCores() override { unsetenv("STCSP_CORES"); }

  tbb::global_control more_threads_than_cores{tbb::global_control::max_allowed_parallelism, 8};
};

TEST_F(ConcurrentManyCores, WideAndDeepGraphsGiveTheSameBytesAsOneThread) {
  in_arena(8, [] { EXPECT_EQ(core_count(), 8U); });
  // Each ladder has dead ends, and a goal that is many levels away.
  const std::string ladder =
      "var x : [0, 3000]; var y : [0, 7]; first x == 0; first y == 0;"
      "next x >= x; next x <= x + 1; next y >= y; next y <= y + 1; y eq 7 -> next x eq x + 1;";
  for (const std::string& text : {testing::flags_text(12), ladder, ladder + "eventually x eq 3000 and y eq 3;"}) {
    EXPECT_TRUE(minimal_json(text, 8) == minimal_json(text, 1)) << text;
  }
}

TEST(Budget, AStopNamesItsPhaseAndHowFarThatCame) {
  Budget budget({.max_nodes = 1});
  budget.begin_phase("count");
  budget.count_work("time point", 12, 100);
  try {
    budget.count_nodes(2, 0);
    FAIL();
  } catch (const Stopped& stop) {
    EXPECT_STREQ(stop.what(), "the limit of 1 nodes was reached at time point 12 of 100");
    ASSERT_EQ(stop.statistics().phases.size(), 1U);
    EXPECT_EQ(stop.statistics().phases[0].phase, "count");
  }
}

}  // namespace
}  // namespace stcsp::detail
