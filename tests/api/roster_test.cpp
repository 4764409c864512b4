#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

bool keeps_the_rules(std::string week) {
  if (week.find("ND") != std::string::npos || week.find("NNN") != std::string::npos) return false;
  std::replace(week.begin(), week.end(), 'N', 'D');
  return week.find("DDDDD") == std::string::npos && week.find("..") != std::string::npos;
}

// The count and the optimum come from listing all 3^7 weeks, and all ways to combine four of them.
TEST(RosterExample, GecodeFindsTheCheapestRosterThatKeepsTheRules) {
  if (!file_exists(tool("example-roster"))) GTEST_SKIP() << "the examples are off, or Gecode is not installed";
  const Outcome outcome = run_program({tool("example-roster")});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  std::istringstream lines(outcome.out);
  std::string line;
  std::getline(lines, line);
  EXPECT_EQ(line, "519 weeks keep the rules");

  std::array<int, 7> days{};
  std::array<int, 7> nights{};
  int wages = 0;
  for (const int wage : {10, 12, 15, 19}) {
    std::getline(lines, line);
    EXPECT_TRUE(keeps_the_rules(line)) << line;
    for (std::size_t day = 0; day < days.size(); ++day) {
      days[day] += line.at(day) == 'D' ? 1 : 0;
      nights[day] += line.at(day) == 'N' ? 1 : 0;
      wages += wage * static_cast<int>(std::string(".DN").find(line[day]));
    }
  }
  EXPECT_EQ(days, (std::array{2, 2, 1, 2, 1, 1, 1}));
  EXPECT_EQ(nights, (std::array{1, 1, 1, 1, 1, 1, 1}));
  EXPECT_EQ(wages, 306);
  EXPECT_TRUE(outcome.out.ends_with("wages 306\n"));
}

}  // namespace
}  // namespace stcsp::testing
