// Games with recurring goals and assumptions whose outcome is known.
#include <tbb/global_control.h>

#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

ControlResult play(const std::string& statements, bool simultaneous = false) {
  return control(parse_model("var a : bool; var x : bool;\n" + statements), {{"a"}, simultaneous});
}

bool wins(const std::string& statements) { return play(statements).controllable; }

Model game_example(const std::string& name, const std::map<std::string, Value>& defines = {}) {
  return load_model(source_path("examples/" + name + ".csp"), {.defines = defines});
}

std::string json_text(const Automaton& automaton) {
  std::ostringstream text;
  write_automaton(text, automaton);
  return text.str();
}

TEST(StrictGame, ATieGoesToTheController) {
  EXPECT_TRUE(wins("assume not a; not a;"));
  EXPECT_TRUE(wins("assume always eventually a; always eventually a;"));
}

TEST(StrictGame, AConstraintBreaksAtTheLastTimeThatItsTextReads) {
  EXPECT_FALSE(wins("assume not a and (next a or not next a); not a;"));
  EXPECT_TRUE(wins("assume not a; not a and (next x or not next x);"));
  EXPECT_TRUE(wins("assume a @ 3 == 2; x @ 3 == 2;"));
  EXPECT_FALSE(wins("assume a @ 3 == 2; x @ 2 == 2;"));
  EXPECT_FALSE(wins("assume a @ 4 == 2; x > x @ 3;"));
  EXPECT_TRUE(wins("assume a @ 3 == 2; x > x @ 3;"));
}

TEST(StrictGame, ALongWindowIsNotHeldAndStillBreaksAtItsEnd) {
  Options options;
  options.engine = Engine::Explicit;
  options.limits.max_nodes = 5000;
  const auto wins_with = [&](int assumed, int required) {
    const auto pause = [](int steps) { return "all (k in 0.." + std::to_string(steps) + ") (not next (a, k));"; };
    const Model model = parse_model("var a : bool; assume " + pause(assumed) + pause(required));
    return control(model, {{"a"}}, options).controllable;
  };
  EXPECT_TRUE(wins_with(30, 30));
  EXPECT_FALSE(wins_with(30, 29));
  const Model served = parse_model(
      "var a : bool; var x : bool; assume a -> all (k in 1..30) (not next (a, k));"
      "a -> any (k in 0..30) (next (x, k)); x -> all (k in 1..30) (not next (x, k));");
  options.limits.max_nodes = 3'000'000;
  EXPECT_TRUE(control(served, {{"a"}}, options).controllable);
}

TEST(StrictGame, AGoalBreaksAfterEveryPointwiseConstraint) {
  EXPECT_FALSE(wins("assume always eventually a ne a; x @ 9 == 2;"));
  EXPECT_TRUE(wins("assume a @ 9 == 2; eventually x eq 2;"));
}

TEST(StrictGame, TheControllerCannotMisreportALocal) {
  const std::string rest = " last : bool; last == 0 fby a; assume last -> not a; not a;";
  EXPECT_FALSE(wins("local" + rest));
  EXPECT_TRUE(wins("var" + rest));
}

TEST(StrictGame, ALocalOutOfRangeIsABrokenConstraintThatAnAssumptionSees) {
  const std::string counter = "local n : [0, 3]; first n == 0; next n == n + a;";
  EXPECT_TRUE(wins(counter + "assume n <= 3;"));
  EXPECT_FALSE(wins(counter + "assume n <= 4;"));
}

TEST(StrictGame, LocalsMayDependOnEachOtherInAnotherOrderAtTimeZero) {
  const std::string locals = "local u : bool; local v : bool; u == v fby a; v == a fby next u; assume a <= 1;";
  EXPECT_TRUE(wins(locals + "u == v; x == u;"));
  EXPECT_FALSE(wins(locals + "u == a;"));
}

TEST(StrictGame, TheStartOfALocalIsAConstraintAtLaterTimes) {
  EXPECT_FALSE(wins("local n : bool; first n == x; next n == n; assume a <= 1; next x != x;"));
}

TEST(GameWarnings, AConstraintOnInputsAloneIsNamedOncePerStatement) {
  EXPECT_THAT(play("forall i in 0..1 { a <= i; } x == a;").warnings, ElementsAre(HasSubstr("write 'assume'")));
  EXPECT_THAT(play("local b : bool; b == 0 fby a;\nb -> not a;").warnings, ElementsAre(HasSubstr(":3:1: warning")));
}

TEST(GameWarnings, TheControllerBreaksAnAssumptionOnlyIfItMust) {
  EXPECT_THAT(play("assume x; always eventually x;").warnings, IsEmpty());
  EXPECT_THAT(play("assume x; x eq 2;").warnings, ElementsAre(HasSubstr("breaking an assumption")));
  EXPECT_THAT(play("assume always eventually x; not x;").warnings, ElementsAre(HasSubstr("breaking an assumption")));
  EXPECT_THAT(play("assume a -> x; always eventually not x;", true).warnings, IsEmpty());
  EXPECT_THAT(play("assume a; assume eventually not a; x;").warnings, ElementsAre(HasSubstr("no stream of inputs")));
}

TEST(GameWarnings, AnInputThatTheControllerSteersGetsNone) {
  EXPECT_THAT(play("local y : bool; y == 0 fby x; assume a == y; not a;").warnings, IsEmpty());
}

TEST(GameExamples, HaveTheirKnownVerdicts) {
  const ControlResult tank = control(game_example("tank"), {{"level"}});
  EXPECT_TRUE(tank.controllable);
  EXPECT_THAT(tank.warnings, IsEmpty());
  EXPECT_FALSE(control(game_example("tank", {{"DRAIN", 1}}), {{"level"}}).controllable);
  for (const Value kind : {0, 1}) {
    EXPECT_EQ(control(game_example("arbiter", {{"FAIR", kind}}), {{"request", "done"}}).controllable, kind == 1);
    EXPECT_EQ(control(game_example("patrol", {{"N", 5}, {"MARGIN", kind}}), {{"dx", "dy"}}).controllable, kind == 1);
  }
}

TEST(RecurringGoals, AResumedSearchGivesTheSameAutomaton) {
  const Model model = game_example("starvation", {{"BUG", 1}});
  const TemporaryFolder folder;
  Options stopping;
  stopping.checkpoint_file = folder.path("saved");
  stopping.limits.max_nodes = 20;
  EXPECT_THROW(solve(model, stopping), Stopped);
  Options resuming;
  resuming.resume_file = stopping.checkpoint_file;
  EXPECT_EQ(json_text(solve(model, resuming).automaton), json_text(solve(model).automaton));
}

// Pruning drops one value of n in each round.
TEST(RecurringGoals, AChainOfLoopsThatEachLackAGoalIsPrunedAway) {
  const std::string chain = "var n : [0, 40]; first n == 0; next n >= n; next n <= n + 1;";
  EXPECT_FALSE(solve(parse_model(chain + "always eventually n lt next n;")).satisfiable);
  const Automaton kept = solve(parse_model(chain + "always eventually n lt next n or n eq 7;")).automaton;
  EXPECT_THAT(values_taken(kept).front(), ElementsAre(Range{0, 7}));
}

TEST(RecurringGoals, AFarValueIsGuessedAndTheResultIsStillDeterministic) {
  const Automaton automaton = solve(parse_model("var a : bool; always eventually a ne a @ 40;")).automaton;
  EXPECT_LT(automaton.state_count(), 400);
  const Automaton both = solve(parse_model("var a : bool; always eventually a;")).automaton;
  EXPECT_TRUE(find_missing(both, automaton));
  Trace trace{std::vector<Letter>(41, {1}), {{0}}};
  EXPECT_EQ(check(automaton, trace).verdict, Verdict::Solution);
  trace.stem.back() = {0};
  EXPECT_EQ(check(automaton, trace).verdict, Verdict::NeverMet);
}

TEST(ConcurrentGames, BothStrategiesAreTheSameForEveryThreadCount) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  const auto text_on = [](unsigned count) {
    Options options;
    options.threads = count;
    const Model arbiter = game_example("arbiter", {{"N", 4}});
    const Model tank = game_example("tank", {{"HEIGHT", 20}, {"DRAIN", 1}});
    return json_text(control(arbiter, {{"request", "done"}}, options).strategy.value_or(Automaton())) +
           json_text(explain_defeat(tank, {{"level"}}, options).value_or(Defeat{}).strategy);
  };
  const std::string alone = text_on(1);
  EXPECT_THAT(alone, HasSubstr(R"("for": "inputs")"));
  EXPECT_TRUE(alone == text_on(4));
}

}  // namespace
}  // namespace stcsp::testing
