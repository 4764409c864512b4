#include <gtest/gtest.h>

#include <cstdlib>
#include <numeric>
#include <sstream>
#include <vector>

#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

TEST(RampsExample, GecodeMeetsTheDemandWithinTheRulesThatAMonitorKeeps) {
  if (!file_exists(tool("example-ramps"))) GTEST_SKIP() << "the examples are off, or Gecode is not installed";
  const Outcome outcome = run_program({tool("example-ramps")});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  std::istringstream numbers(outcome.out);
  std::vector<int> supplied(12);
  for (int generator = 0; generator < 2; ++generator) {
    std::vector<int> history(5);
    for (int& total : supplied) {
      int power = 0;
      ASSERT_TRUE(numbers >> power) << outcome;
      EXPECT_LE(std::abs(power - history.back()), 30);
      EXPECT_TRUE(power == 0 || (power >= 20 && power <= 100));
      history.push_back(power);
      EXPECT_LE(std::accumulate(history.end() - 6, history.end(), 0), 400);
      total += power;
    }
  }
  EXPECT_EQ(supplied, (std::vector{40, 70, 100, 120, 140, 150, 130, 110, 100, 90, 70, 50}));
}

}  // namespace
}  // namespace stcsp::testing
