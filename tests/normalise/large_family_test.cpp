// Families of clauses that are long enough for several threads to tabulate and to build a trie of.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <sstream>
#include <string>

#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

// Most clauses are plain. A few repeat a point, need their point put in, or bring in a variable late.
const char* const kFamily = R"(
var x : [0, 39]; var y : [0, 39]; var z : [0, 1];
first x == 0; first y == 0;
forall i in 0..39, j in 0..39 {
  forall k in 0..0 where i ne 20 and i ne 30 {
    x eq i and y eq j -> (next x eq (i + 1) % 40 and next y eq j) or (next x eq j and next y eq i) or
                         (next x eq i and next y eq (j + 7) % 40);
  }
}
forall j in 0..39 { x eq 20 and y eq j -> next x eq x + 1 and next y eq y; }
forall j in 0..39 { x eq 30 and y eq j -> next x eq 31 and next y eq j and z eq 1; }
x eq 9 and y eq 7 -> next x eq 10;
)";

TEST(ConcurrentTabulate, ThreadsChangeNoByteAndEveryClauseHolds) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Model model = parse_model(kFamily);
  const auto saved = [](const Automaton& automaton) {
    std::ostringstream out;
    write_automaton(out, automaton, Format::Json);
    return out.str();
  };
  const Automaton automaton = solve(model, {.threads = 4}).automaton;
  EXPECT_TRUE(saved(automaton) == saved(solve(model, {.threads = 1}).automaton));
  const Model in_short = parse_model(R"(
var x : [0, 39]; var y : [0, 39]; var z : [0, 1];
first x == 0; first y == 0;
let forward = next x eq (x + 1) % 40 and next y eq y;
forward or (next x eq y and next y eq x) or (next x eq x and next y eq (y + 7) % 40);
x eq 20 or x eq 30 or (x eq 9 and y eq 7) -> forward;
x eq 30 -> z;
)");
  EXPECT_GT(automaton.state_count(), 1000U);
  EXPECT_FALSE(find_difference(automaton, solve(in_short).automaton).has_value());
}

}  // namespace
}  // namespace stcsp
