#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using Ranges = std::vector<Range>;

Model gentle_changes() {
  return parse_model(
      "var temp : [-2147483648, 2147483647]; var alarm : [0, 1];"
      "abs (next temp - temp) <= 1000; next temp != temp; temp gt 50000 -> next alarm;");
}

TEST(Monitor, TellsWhichValuesMayComeNext) {
  Monitor monitor(gentle_changes());
  EXPECT_EQ(monitor.next_values(), (std::vector<Ranges>{{{-2147483648, 2147483647}}, {{0, 1}}}));
  EXPECT_TRUE(monitor.feed(Letter{60000, 0}));
  EXPECT_EQ(monitor.next_values(), (std::vector<Ranges>{{{59000, 59999}, {60001, 61000}}, {{1, 1}}}));
  EXPECT_TRUE(monitor.can_continue());
}

TEST(Monitor, ACopyBacktracksAndARefusalIsFinal) {
  Monitor monitor(gentle_changes());
  monitor.feed(Letter{0, 0});
  const Monitor saved = monitor;
  EXPECT_FALSE(monitor.feed(Letter{1001, 0}));
  EXPECT_FALSE(monitor.feed(Letter{1, 0}));
  EXPECT_EQ(monitor.time(), 1U);
  EXPECT_EQ(monitor.next_values(), std::vector<Ranges>(2));
  monitor = saved;
  EXPECT_TRUE(monitor.feed(Letter{1000, 0}));
  EXPECT_THROW(monitor.feed(Letter{1}), InputError);
  EXPECT_FALSE(monitor.feed(Letter{999, 2}));
}

TEST(Monitor, ARunCanBeAliveAndHaveNoFuture) {
  Monitor monitor(parse_model("var x : [0, 9]; next x >= x; eventually x eq 6;"));
  Monitor other = monitor;
  EXPECT_TRUE(monitor.feed(Letter{7}));
  EXPECT_FALSE(monitor.can_continue());
  EXPECT_FALSE(monitor.goals_met());
  EXPECT_TRUE(other.feed(Letter{6}) && other.can_continue() && other.goals_met());
}

TEST(Monitor, EstimatesAnUnobservedVariable) {
  Monitor monitor(parse_model("var pos : [0, 99]; var seen : [0, 99]; abs (pos - seen) <= 2; next pos == pos;"),
                  {{"pos"}});
  monitor.feed(Letter{0, 10});
  monitor.feed(Letter{0, 13});
  EXPECT_EQ(monitor.next_values(), (std::vector<Ranges>{{{11, 12}}, {{9, 14}}}));
}

TEST(MonitorConcurrent, CopiesRunSideBySide) {
  const Monitor start(parse_model("var x : [0, 1]; local run : [0, 50]; run == x + (0 fby run) * x;"));
  std::vector<Monitor> copies(3, start);
  std::vector<std::thread> threads;
  threads.reserve(copies.size());
  for (Monitor& copy : copies) {
    threads.emplace_back([&copy] {
      while (copy.next_values()[0] == Ranges{{0, 1}}) copy.feed(Letter{1});
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const Monitor& copy : copies) EXPECT_EQ(copy.time(), 50U);
}

TEST(SteppingByLetter, GivesTheChildrenWhoseValuesHoldTheLetter) {
  for (const char* rule :
       {"next a == a + b; eventually a eq 2;", "a <= b @ 9;", "local c : [0, 3]; c == a + (0 fby c); b < c;"}) {
    const StateSpace space(parse_model(std::string("var a : [0, 3]; var b : [0, 3];") + rule));
    Node node = space.initial();
    for (int time = 0; time < 3; ++time) {
      const std::vector<Child> children = space.children(node);
      for (Value code = 0; code < 20; ++code) {
        const Letter letter{code / 4, code % 4};
        std::vector<Node> expected;
        for (const Child& child : children) {
          if (child.values[0].contains(letter[0]) && child.values[1].contains(letter[1]))
            expected.push_back(child.node);
        }
        EXPECT_THAT(space.after(node, letter), ::testing::UnorderedElementsAreArray(expected)) << rule;
      }
      node = children.at(0).node;
    }
    EXPECT_THROW(static_cast<void>(space.after(Node(), Letter{0, 0})), InputError);
  }
}

TEST(SteppingByLetter, ANodeIsShownAsItsConstraintsAndHistoricValues) {
  const StateSpace space(parse_model("var x : [0, 9]; next x gt x or next x eq 0; eventually x eq 9;"));
  const std::string text = space.describe(space.after(space.initial(), Letter{4}).at(0));
  EXPECT_THAT(text,
              ::testing::ContainsRegex("^constraints\n  now: .*x.*\n  eventually: x eq 9\n(.*\n)*historic values\n"));
  EXPECT_THAT(text, ::testing::HasSubstr(": 4\n"));
}

}  // namespace
}  // namespace stcsp::testing
