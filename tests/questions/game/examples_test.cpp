// Games whose outcome is known, from the example models to the compiled controller.
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

Automaton solved_example(const std::string& name, const std::map<std::string, Value>& defines = {}) {
  return solve(load_model(source_path("examples/" + name), {.defines = defines})).automaton;
}

TEST(Games, NimIsWonUnlessTheHeapsCancelOut) {
  std::vector<std::array<Value, 3>> positions{{3, 4, 5}, {1, 4, 5}, {4, 2, 6}, {4, 2, 5}};
  for (Value heaps = 0; heaps < 64; ++heaps) positions.push_back({heaps / 16, heaps / 4 % 4, heaps % 4});
  for (const auto& [a, b, c] : positions) {
    const Automaton nim = solved_example("nim.csp", {{"A", a}, {"B", b}, {"C", c}});
    EXPECT_EQ(control(nim, {{"their_heap", "their_take"}}).has_value(), (a ^ b ^ c) != 0) << a << ' ' << b << ' ' << c;
  }
}

TEST(Games, PenniesAreMatchedOnlyInTurns) {
  const Automaton pennies = solved_example("pennies.csp");
  EXPECT_TRUE(control(pennies, {{"theirs"}, false}));
  EXPECT_FALSE(control(pennies, {{"theirs"}, true}));
}

TEST(Games, NobodyCanAnswerAnInputThatIsStillToCome) {
  const std::string variables = "var x : [0, 2]; var y : [0, 2];";
  EXPECT_FALSE(control(solve(parse_model(variables + "y == next x;")).automaton, {{"x"}}));
  EXPECT_TRUE(control(solve(parse_model(variables + "next y == x;")).automaton, {{"x"}, true}));
}

TEST(Games, FastInvadersCanBeSurvivedOnlyByLuck) {
  const Automaton fast = solved_example("invaders.csp", {{"PERIOD", 2}});
  EXPECT_TRUE(fast.initial());
  EXPECT_FALSE(control(fast, {{"invader"}}));
}

TEST(Games, TheCompiledControllerOutlivesARandomPlayer) {
  const TemporaryFolder folder;
  folder.write("invaders.csp", read_file(source_path("examples/invaders.csp")));
  folder.write("play.c", read_file(source_path("tests/questions/game/fixtures/play_invaders.c")));
  const Outcome outcome = run_shell(
      "stcsp-query control invaders.csp --inputs invader -o player.h >&2 && "
      "cc -std=c99 -Wall -Wextra -pedantic -Werror play.c && ./a.out",
      {.folder = folder.path()});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  long controlled = 0;
  long at_random = 0;
  std::istringstream(outcome.out) >> controlled >> at_random;
  EXPECT_EQ(controlled, 100'000);
  EXPECT_GT(at_random, 0);
  EXPECT_LT(at_random, 1000);
}

}  // namespace
}  // namespace stcsp::testing
