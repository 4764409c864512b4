// What the engines prove without visiting every node or walking a loop.
#include <gtest/gtest.h>

#include "stcsp/stcsp.hpp"

namespace stcsp {
namespace {

Options proving_with(Engine engine) {
  Options options{.threads = 1};
  options.engine = engine;
  options.needs_loop = false;
  return options;
}

bool pdr_finds_a_run(const std::string& text) {
  return exists(parse_model(text), proving_with(Engine::Pdr)).trace.has_value();
}

const std::string kWideCounter = "const M = pow (2, 32); var n : [0, M - 1]; first n == 0;\n";

TEST(Proofs, AGrayCodeOf32BitsChangesOneBitAStep) {
  const std::string gray = kWideCounter + R"(var enable : bool; next n == (n + enable) % M;
let gray(v, k) = v / pow (2, k) % 2 ne v / pow (2, k + 1) % 2;
eventually sum (k in 0..31) (gray(n, k) ne gray(next n, k)) gt )";
  EXPECT_FALSE(pdr_finds_a_run(gray + "1;"));
  EXPECT_TRUE(pdr_finds_a_run(gray + "0;"));
}

// The goal's negation is not inductive: the proof needs the invariant that at most one station has the token.
TEST(Proofs, ATokenRingHasOneStationAtWork) {
  const std::string ring =
      R"(const N = 24; var pass : bool; var asks[N] : bool; var token[N] : bool; var works[N] : bool;
forall i in 0..N-1 {
  first token[i] == (i eq 0 or i eq EXTRA); first works[i] == 0;
  next token[i] == (if pass then token[(i + N - 1) % N] else token[i]);
  next works[i] == (asks[i] and token[i] and not pass);
}
eventually works[3] and works[17];)";
  EXPECT_FALSE(pdr_finds_a_run("const EXTRA = 0;" + ring));
  EXPECT_TRUE(pdr_finds_a_run("const EXTRA = 14;" + ring));
}

TEST(Proofs, ARecurringGoalThatIsMetOnlyFiveTimesIsUnsatisfiable) {
  const std::string model = kWideCounter + R"(var step : bool; next n == (n + step) % M;
var spend : bool; var left : [0, 5]; first left == 5; next left == )";
  EXPECT_FALSE(pdr_finds_a_run(model + "left - spend; always eventually spend;"));
  EXPECT_TRUE(pdr_finds_a_run(model + "max (left - spend, 0); always eventually spend;"));
}

TEST(Proofs, ARunThatEndsInADeadEndIsContinuedFromEarlier) {
  EXPECT_TRUE(pdr_finds_a_run(R"(var a : bool; var x : [0, 2]; var y : [0, 2];
first x == 1; next x == a * y % 3; first y == 1; next y == y + (x lt y); eventually y eq 1;)"));
}

class EndlessRuns : public ::testing::TestWithParam<Engine> {
 protected:
  static std::optional<std::uint64_t> goal_time(const std::string& text) {
    const Model model = parse_model(kWideCounter + text);
    const Witness witness = plan(model, proving_with(GetParam()));
    EXPECT_TRUE(!witness.trace || witness.trace->stem.size() + witness.trace->loop.size() > witness.goal_time);
    return witness.goal_time;
  }
};
INSTANTIATE_TEST_SUITE_P(ByInduction, EndlessRuns, ::testing::Values(Engine::Auto, Engine::Sat, Engine::Pdr));

TEST_P(EndlessRuns, ACounterThatWrapsGoesOn) { EXPECT_EQ(goal_time("next n == (n + 1) % M; eventually n ge 3;"), 3U); }

TEST_P(EndlessRuns, ACounterThatIsSpelledInCasesGoesOn) {
  EXPECT_EQ(goal_time(R"(var far : bool; (far and n lt M - 2) -> next n eq n + 2;
((not far) and n lt M - 2) -> next n eq n + 1; n ge M - 2 -> next n eq 0; eventually n ge 3;)"),
            2U);
}

TEST_P(EndlessRuns, AConstraintMayReadTheCounter) {
  EXPECT_EQ(goal_time("var x : [0, 3]; next n == (n + 1) % M; x != n % 4; x != next x; eventually n ge 3;"), 3U);
}

TEST_P(EndlessRuns, RecurringGoalsNeedNoLoopOfACounterThatNothingReads) {
  EXPECT_EQ(goal_time(R"(var x : [0, 2]; next n == (n + 1) % M; eventually n ge 3;
always eventually x eq 0; always eventually x eq 2;)"),
            3U);
}

TEST_P(EndlessRuns, AGoalAfterWhichEveryRunDiesDoesNotCount) {
  EXPECT_EQ(goal_time(R"(var rush : bool; var fuse : [0, 6]; next n == (n + 1 + 9 * rush) % M;
first fuse == 0; next fuse == fuse + (rush or fuse gt 0); eventually n ge 5;)"),
            5U);
}

}  // namespace
}  // namespace stcsp
