// What a host calls at every step takes no memory from the heap.
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <new>

#include "harness/program.hpp"
#include "stcsp/stcsp.hpp"

namespace {

std::atomic<std::uint64_t> allocations{0};

}  // namespace

void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* block = std::malloc(bytes != 0 ? bytes : 1)) return block;
  throw std::bad_alloc();
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

namespace stcsp::testing {
namespace {

TEST(Allocations, AControllerOfAnyEngineStepsWithNone) {
  const Model model = load_model(source_path("examples/tank.csp"));
  for (const Engine engine : {Engine::Explicit, Engine::Bdd}) {
    Options options;
    options.engine = engine;
    Controller pump(control(model, {{"level"}}, options, StrategyForm::Any));
    std::array<Value, 1> level{50};
    std::array<Value, 1> rate{0};
    const std::uint64_t before = allocations;
    ASSERT_GT(before, 0U);
    for (int time = 0; time < 300; ++time) {
      ASSERT_TRUE(pump.step(level, rate));
      level[0] += rate[0] - time % 5;
    }
    EXPECT_EQ(allocations, before);
  }
}

TEST(Allocations, AWarmMonitorFeedsAndBacktracksWithNone) {
  const Monitor start(parse_model("var t : [0, 2000000000]; abs (next t - t) <= 1000; eventually t gt 5000;"));
  Monitor monitor = start;
  Letter letter{0};
  std::uint64_t before = 0;
  for (int round = 0; round < 2; ++round) {
    before = allocations;
    monitor = start;
    for (letter[0] = 0; letter[0] < 100'000; letter[0] += 700) monitor.feed(letter);
  }
  EXPECT_EQ(allocations, before);
  EXPECT_TRUE(monitor.alive());
}

}  // namespace
}  // namespace stcsp::testing
