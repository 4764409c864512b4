// The engines through the public API.
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <random>
#include <thread>

#include "harness/logic_play.hpp"
#include "harness/models.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp {
namespace {

using testing::flags_text;

Options with(Engine engine, unsigned threads = 1) {
  Options options{.threads = threads};
  options.engine = engine;
  return options;
}

// The factors of a prime of 61 bits: hard for a SAT solver and for diagrams, so a limit always comes first.
const char* const kHardForAll = "var a : [2, 2147483647]; var b : [2, 2147483647]; a * b == 2305843009213693921;";

class EachEngine : public ::testing::TestWithParam<Engine> {};
INSTANTIATE_TEST_SUITE_P(Symbolic, EachEngine, ::testing::Values(Engine::Sat, Engine::Bdd, Engine::Pdr));

TEST_P(EachEngine, AGoalInADeadEndDoesNotCount) {
  const Model model = parse_model(R"(var x : [0, 9]; var rush : [0, 1];
first x == 0; next x == min (x + 1 + 2 * rush, 9); rush -> next (x, 7) lt 9; eventually x ge 3;)");
  EXPECT_EQ(plan(model, with(GetParam())).goal_time, 3U);
}

TEST_P(EachEngine, ALoopFarLongerThanThePlanIsFound) {
  const Witness witness = plan(parse_model(testing::counter_text(300) + "eventually x eq 2;"), with(GetParam()));
  EXPECT_EQ(witness.goal_time, 2U);
  EXPECT_EQ(witness.trace.value_or(Trace()).loop.size(), 300U);
}

TEST_P(EachEngine, AGoalOutOfReachIsProvedSo) {
  const Model model = parse_model("var x : [0, 7]; first x == 0; next x == (x + 2) % 8; eventually x eq 5;");
  EXPECT_FALSE(plan(model, with(GetParam())).trace);
  EXPECT_FALSE(exists(model, with(GetParam())).trace);
}

TEST_P(EachEngine, TheLoopMeetsEveryRecurringGoal) {
  const Model model = parse_model(R"(var x : [0, 5]; abs (next x - x) <= 1;
always eventually x eq 0; always eventually x eq 5;)");
  EXPECT_GE(exists(model, with(GetParam())).trace.value_or(Trace()).loop.size(), 10U);
}

TEST_P(EachEngine, StopsAtEachLimit) {
  const Model model = parse_model(kHardForAll);
  const auto reason = [&](const Limits& limits) {
    Options options = with(GetParam());
    options.limits = limits;
    try {
      exists(model, options);
    } catch (const Stopped& stop) {
      return std::optional(stop.reason());
    }
    return std::optional<StopReason>();
  };
  std::atomic<bool> cancel{false};
  const auto cancel_soon = [&](const Progress& progress) { cancel = progress.seconds > 0.05; };
  EXPECT_EQ(reason({.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(50)}),
            StopReason::TimeLimit);
  EXPECT_EQ(reason({.cancel = &cancel, .progress = cancel_soon}), StopReason::Cancelled);
  EXPECT_EQ(reason({.max_nodes = 1000}), StopReason::NodeLimit);
  EXPECT_EQ(reason({.memory_bytes = 1}), StopReason::MemoryLimit);
}

TEST(Engines, RefuseWhatTheyCannotAnswer) {
  const Model model = parse_model("var x : [0, 1]; var y : [0, 1]; x == y;");
  EXPECT_THROW(solve(model, with(Engine::Bdd)), InputError);
  EXPECT_THROW(count_values(model, {"x"}, with(Engine::Sat)), InputError);
  EXPECT_THROW(control(model, {{"x"}}, with(Engine::Sat), StrategyForm::Any), InputError);
  EXPECT_THROW(control(model, {{"x"}}, with(Engine::Bdd), StrategyForm::Automaton), InputError);
  EXPECT_THROW(plan(parse_model("var x : [0, 1]; minimize x;"), with(Engine::Sat)), InputError);
}

TEST(Engines, ASmallQuestionStaysWithTheExplicitSearch) {
  EXPECT_EQ(plan(parse_model(flags_text(6))).statistics.engine, "explicit");
}

TEST(Engines, CountsPassSixtyFourBits) {
  EXPECT_EQ(count_values(parse_model(flags_text(70)), {"seen"}, with(Engine::Bdd)).count, "1180591620717411303424");
}

// Only the call's own budget gives the other engines their turns.
TEST(Engines, CountingTheValuesOfAnAutomatonIsPartOfTheRace) {
  const ValueCount counted = count_values(parse_model(flags_text(4)), {"seen"}, with(Engine::Explicit));
  EXPECT_EQ(counted.count, "16");
  EXPECT_EQ(std::ranges::count(counted.statistics.phases, "count", &PhaseTime::phase), 1);
}

TEST(EnginesConcurrent, AutoGivesTheSamePlanForEveryThreadCount) {
  const Model model = parse_model(flags_text(24));
  const Witness alone = plan(model, with(Engine::Auto, 1));
  const Witness together = plan(model, with(Engine::Auto, 2));
  EXPECT_EQ(alone.goal_time, 24U);
  EXPECT_NE(alone.statistics.engine, "explicit");
  EXPECT_EQ(together.statistics.engine, alone.statistics.engine);
  EXPECT_EQ(together.trace, alone.trace);
}

TEST(EnginesConcurrent, SeveralCallsRunAtOnce) {
  const Model model = parse_model(flags_text(6));
  std::array<std::optional<std::uint64_t>, 4> goal_times;
  {
    std::vector<std::jthread> callers(goal_times.size());
    for (std::size_t at = 0; at < callers.size(); ++at) {
      callers[at] = std::jthread(
          [&, at] { goal_times[at] = plan(model, with(at % 2 == 0 ? Engine::Sat : Engine::Bdd)).goal_time; });
    }
  }
  for (const auto& time : goal_times) EXPECT_EQ(time, 6U);
}

// The inputs are a and b. Assumptions read only those, so a play of inputs that keep them must be a solution.
std::pair<std::string, std::string> random_game(std::mt19937& random) {
  const auto literal = [&](std::size_t variables, bool timed) {
    const std::string name(1, "abxy"[random() % variables]);
    const std::string read = timed && random() % 3 == 0 ? "next " + name : name;
    return random() % 2 == 0 ? read : "(not " + read + ")";
  };
  const auto rule = [&](std::size_t variables) {
    const std::string first = literal(variables, false);
    const std::string second = literal(variables, true);
    const std::array forms{"always eventually " + first + " and " + second, first + " -> eventually " + second,
                           first + " or " + second + " or " + literal(variables, true), "eventually " + second,
                           "always eventually " + first};
    return forms[random() % forms.size()] + ";\n";
  };
  std::string assumed = "var a : [0, 1]; var b : [0, 1]; var x : [0, 1]; var y : [0, 1];\n";
  for (auto count = random() % 3; count-- > 0;) assumed += "assume " + rule(2);
  std::string whole = assumed;
  for (auto count = 1 + random() % 3; count-- > 0;) whole += rule(4);
  return {assumed, whole};
}

TEST(Engines, BddsAgreeOnGamesWithAssumptionsAndRecurringGoals) {
  std::mt19937 random(7);
  int solutions = 0;
  for (int round = 0; round < 60; ++round) {
    const auto [assumed, whole] = random_game(random);
    const Model model = parse_model(whole);
    const Game game{{"a", "b"}, round % 3 == 0};
    const ControlResult result = control(model, game, with(Engine::Bdd), StrategyForm::Any);
    ASSERT_EQ(result.controllable, control(model, game, with(Engine::Explicit)).controllable) << whole;
    if (!result.logic) continue;
    const Automaton assumptions = solve(parse_model(assumed)).automaton;
    const Automaton everything = solve(model).automaton;
    for (int plays = 0; plays < 8; ++plays) {
      std::vector<Letter> rows(1 + random() % 4);
      for (Letter& row : rows) row = {static_cast<Value>(random() % 2), static_cast<Value>(random() % 2), 0, 0};
      if (!check(assumptions, {{}, rows}).accepted()) continue;
      const std::optional<Trace> play = testing::play_logic(*result.logic, rows);
      ASSERT_TRUE(play && check(everything, *play).accepted()) << whole;
      ++solutions;
    }
  }
  EXPECT_GT(solutions, 50);
}

TEST(Engines, AWinByBreakingAnAssumptionGetsAWarning) {
  const Model model = parse_model("var a : [0, 1]; var x : [0, 1]; assume not x; next a == x;");
  const ControlResult result = control(model, {{"a"}}, with(Engine::Bdd), StrategyForm::Optional);
  EXPECT_TRUE(result.controllable);
  EXPECT_EQ(result.warnings.size(), 1U);
}

}  // namespace
}  // namespace stcsp
