// find_difference() on products that are wide enough for several threads.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <optional>
#include <string>

#include "harness/models.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

std::optional<Difference> difference_on(unsigned threads, const Automaton& first, const Automaton& second) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  std::optional<Difference> difference;
  detail::in_arena(threads, [&] { difference = find_difference(first, second); });
  return difference;
}

TEST(ConcurrentCompare, ThreadsChangeNoRowOfADifference) {
  const Automaton all = solve(parse_model(flags_text(9))).automaton;
  for (const char* more : {"sum (seen) eq 5 and seen[8] -> to ne 2;", "eventually all (seen) and to eq 3;"}) {
    const Automaton fewer = solve(parse_model(flags_text(9) + more)).automaton;
    const Difference alone = difference_on(1, fewer, all).value_or(Difference());
    EXPECT_EQ(check(all, alone.trace).verdict, Verdict::Solution) << more;
    EXPECT_FALSE(check(fewer, alone.trace).accepted()) << more;
    EXPECT_EQ(difference_on(6, fewer, all).value_or(Difference()).trace, alone.trace) << more;
  }
}

TEST(ConcurrentCompare, AStateMayMeetManyOfTheOther) {
  const Automaton small = solve(parse_model(flags_text(8))).automaton;
  const Automaton large =
      solve(parse_model(flags_text(8) + "eventually all (seen) or (to eq 1 and next to eq 9 - to - 1);")).automaton;
  EXPECT_FALSE(difference_on(6, minimize(small), large).has_value());
  EXPECT_FALSE(difference_on(6, large, small).has_value());
}

}  // namespace
}  // namespace stcsp::testing
