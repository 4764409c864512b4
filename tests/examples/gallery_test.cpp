// For each example, facts that are known without the solver. The games are tested with `control`.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <set>

#include "harness/program.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "stcsp/verify.hpp"

namespace stcsp::testing {
namespace {

using Defines = std::map<std::string, Value>;
constexpr Value kImpossible = -1;

Model example(const std::string& name, const Defines& defines = {}) {
  return load_model(source_path("examples/" + name + ".csp"), {.defines = defines});
}

Automaton solutions(const Model& model) { return solve(model).automaton; }

Value goal_time(const Model& model) {
  const Witness witness = plan(model);
  return witness.goal_time ? static_cast<Value>(*witness.goal_time) : kImpossible;
}

// Whether some solution gives the variable these values, over and over.
bool allows_cycle(Model model, const std::string& name, const std::vector<Value>& values) {
  const Expr phase = model.var("phase", 0, std::ssize(values) - 1);
  model.post(phase == fby(0, (phase + 1) % values.size()));
  model.post(model.variable(name) == element(values, phase));
  return solve(model).satisfiable;
}

TEST(Gallery, EveryExampleReadsWithoutAWarningAndIsListed) {
  const std::string page = read_file(source_path("docs/language.md"));
  for (const auto& entry : std::filesystem::directory_iterator(source_path("examples"))) {
    if (entry.path().extension() != ".csp") continue;
    EXPECT_EQ(load_model(entry.path()).warnings(), std::vector<std::string>{});
    EXPECT_NE(page.find("examples/" + entry.path().filename().string()), std::string::npos) << entry.path();
  }
}

// For each assertion, `y` if it holds and else `n`; and then a `!` for a deadlock.
std::string verdicts(const Model& model, const std::vector<std::string>& choices = {}) {
  const Verification result = verify(model, {choices});
  std::string text;
  for (const AssertionResult& assertion : result.assertions) text += assertion.failure ? 'n' : 'y';
  return result.deadlock ? text + '!' : text;
}

TEST(Gallery, PetersonsLockNeedsItsTurnAndAFairScheduler) {
  EXPECT_EQ(verdicts(example("starvation")), "yy");
  EXPECT_EQ(verdicts(example("starvation", {{"BUG", 1}})), "yn");
  EXPECT_EQ(verdicts(example("starvation", {{"FAIR", 0}})), "yn");
}

TEST(Gallery, TwoPhaseCommitNeedsEveryVote) {
  EXPECT_EQ(verdicts(example("commit"), {"action", "who"}), "yyy");
  EXPECT_EQ(verdicts(example("commit", {{"BUG", 1}}), {"action", "who"}), "nyn");
}

// A dynamic program over the charge in tenths. It counts money in thousandths.
TEST(Gallery, TheBatteryEarnsTheMost) {
  std::map<Value, Value> best{{0, 0}};
  for (const Value price : {12, -2, 31, 18, 9, 42}) {
    std::map<Value, Value> later;
    for (const auto& [charge, earned] : best) {
      for (Value bought = -20; bought <= 20; ++bought) {
        const Value after = charge + (bought > 0 ? (9 * bought + 5) / 10 : bought);
        if (after < 0 || after > 40) continue;
        Value& known = later.try_emplace(after, earned - bought * price).first->second;
        known = std::max(known, earned - bought * price);
      }
    }
    best = later;
  }
  Value most = 0;
  for (const auto& [charge, earned] : best) most = std::max(most, earned);
  EXPECT_EQ(plan(example("battery")).cost.value_or(PlanCost{}).text(), decimal_text(most, 3));
}

TEST(Gallery, ShortModelsEqualTheGeneratedOnes) {
  const std::pair<std::string, Defines> kCases[] = {{"river 3 2", {{"N", 3}, {"SEATS", 2}}},
                                                    {"river 9 4", {{"N", 9}, {"SEATS", 4}}},
                                                    {"hanoi 5", {{"N", 5}}},
                                                    {"flags 6", {{"N", 6}}}};
  for (const auto& [arguments, defines] : kCases) {
    const std::string name = arguments.substr(0, arguments.find(' '));
    const Automaton base = solutions(parse_model(run_shell("stcsp-gen " + arguments).out));
    EXPECT_FALSE(find_difference(base, solutions(example(name, defines)), Matching::ByPosition)) << arguments;
    EXPECT_LT(std::ranges::count(read_file(source_path("examples/" + name + ".csp")), '\n'), 25);
  }
}

TEST(Gallery, TheRiverTakesTheKnownNumberOfCrossings) {
  EXPECT_EQ(goal_time(example("river")), 11);
  EXPECT_EQ(goal_time(example("river", {{"N", 4}, {"SEATS", 3}})), 9);
  EXPECT_EQ(goal_time(example("river", {{"N", 20}, {"SEATS", 4}})), 2 * 20 - 3);
  EXPECT_EQ(goal_time(example("river", {{"N", 4}})), kImpossible);
}

TEST(Gallery, HanoiTakesOneMoveLessThanAPowerOfTwo) { EXPECT_EQ(goal_time(example("hanoi")), 63); }

TEST(Gallery, FlagsCanBeGivenInFactoriallyManyOrders) {
  // The goal shows one step after the tenth flag, and in that step any of the ten is chosen.
  EXPECT_EQ(count(solutions(example("flags")), {.length = 11, .goal_met = true}), std::to_string(3'628'800 * 10));
}

// The fewest steps from (0, 0) to each cell that `can_move(x, y, direction)` leads to.
template <typename CanMove>
std::map<std::pair<Value, Value>, Value> distances(CanMove can_move) {
  constexpr Value kDx[] = {1, 0, -1, 0};
  constexpr Value kDy[] = {0, 1, 0, -1};
  std::vector<std::pair<Value, Value>> queue{{0, 0}};
  std::map<std::pair<Value, Value>, Value> steps{{{0, 0}, 0}};
  for (std::size_t head = 0; head < queue.size(); ++head) {
    const auto [x, y] = queue[head];
    for (int d = 0; d < 4; ++d) {
      const std::pair to{x + kDx[d], y + kDy[d]};
      if (can_move(x, y, d, to) && steps.emplace(to, steps[{x, y}] + 1).second) queue.push_back(to);
    }
  }
  return steps;
}

TEST(Gallery, TheGridAgreesWithBreadthFirstSearch) {
  std::set<Value> answers;
  for (const Value percent : {40, 60, 65, 70, 80, 100}) {
    const auto steps = distances([percent](Value x, Value y, int d, std::pair<Value, Value> to) {
      const Value link = (x * 12 + y) * 4 + 1009 + d;
      return link * link % 9973 * 7919 % 100 < percent && std::min(to.first, to.second) >= 0 &&
             std::max(to.first, to.second) < 12;
    });
    const Value expected = steps.contains({11, 11}) ? steps.at({11, 11}) : kImpossible;
    EXPECT_EQ(goal_time(example("grid", {{"PERCENT", percent}})), expected) << percent;
    answers.insert(expected);
  }
  EXPECT_TRUE(answers.contains(kImpossible) && answers.contains(22));
}

// On the map it is 12 steps to the depot, 10 on to the customer, and 10 home.
TEST(Gallery, TheCourierTakesTheShortestRoundAndWaitsForTheWindow) {
  EXPECT_EQ(goal_time(example("courier", {{"OPENS", 0}, {"CLOSES", 22}})), 12 + 10 + 10);
  EXPECT_EQ(goal_time(example("courier", {{"OPENS", 0}, {"CLOSES", 21}})), kImpossible);
  EXPECT_EQ(goal_time(example("courier")), 26 + 10);
}

// The robot that steps aside walks the corridor and two steps more; with no bay their order can never change.
TEST(Gallery, RobotsPassOnlyAtTheBay) {
  EXPECT_EQ(goal_time(example("robots")), 6 + 2);
  EXPECT_EQ(goal_time(example("robots", {{"BAY", -1}})), kImpossible);
}

TEST(Gallery, JugglingHasTheKnownStatesAndSiteswaps) {
  EXPECT_EQ(minimize(solutions(example("juggling"))).state_count(), 10U);  // 5 choose 3
  EXPECT_TRUE(allows_cycle(example("juggling"), "throw", {4, 4, 1}));
  EXPECT_TRUE(allows_cycle(example("juggling"), "throw", {5, 3, 1}));
  EXPECT_FALSE(allows_cycle(example("juggling"), "throw", {4, 3, 2}));  // all three land together
  EXPECT_FALSE(allows_cycle(example("juggling"), "throw", {5, 3}));     // the mean is the number of balls
}

// The gains are in tenths.
bool simulated_tank_settles(Value kp, Value ki, Value kd) {
  Value level = 0;
  Value integral = 0;
  Value last_error = 20;
  for (int time = 0; time < 1000; ++time) {
    const Value error = 20 - level;
    if (level > 24 || std::abs(integral) > 40 || (time >= 10 && error != 0)) return false;
    const Value tenths = kp * error + ki * integral + kd * (error - last_error);
    const Value demand = (tenths + (tenths < 0 ? -5 : 5)) / 10;
    const Value pump = std::clamp<Value>(demand, 0, 10);
    if (pump == demand) integral += error;
    level = std::max<Value>(0, level + pump - 3);
    last_error = error;
  }
  return true;
}

TEST(Gallery, PidGainsAgreeWithASimulationAndNeedAnIntegralTerm) {
  const Automaton automaton = solutions(example("pid"));
  int settled = 0;
  for (Value gains = 0; gains < Value{11} * 11 * 6; ++gains) {
    const Value kp = gains % 11;
    const Value ki = gains / 11 % 11;
    const Value kd = gains / 121;
    const Letter start{kp, ki, kd, 0, 0, std::min<Value>(2 * kp, 10), 0};
    EXPECT_EQ(check(automaton, {.stem = {start}}).accepted(), simulated_tank_settles(kp, ki, kd)) << gains;
    settled += simulated_tank_settles(kp, ki, kd) ? 1 : 0;
  }
  ASSERT_GT(settled, 0);
  EXPECT_GT(values_taken(automaton)[1].front().min, 0);
}

// In full traffic a road waits through its own amber, the other's green and the other's amber.
TEST(Gallery, TrafficLightsNeedTwoStepsMoreThanTheShortestGreen) {
  for (const Value shortest : {1, 3}) {
    for (const Value wait : {shortest + 1, shortest + 2}) {
      const Automaton rules = solutions(example("traffic", {{"SHORTEST", shortest}, {"WAIT", wait}}));
      EXPECT_EQ(control(rules, {.inputs = {"car"}}).has_value(), wait == shortest + 2);
    }
  }
}

TEST(Gallery, HarmonyAllowsTheSongbookChordsAndNoParallelOctaves) {
  EXPECT_TRUE(allows_cycle(example("harmony", {{"MINOR", 0}}), "chord", {0, 0, 0, 0, 3, 3, 0, 3, 3, 0, 0, 4, 4, 0}));
  EXPECT_TRUE(allows_cycle(example("harmony"), "chord", {0, 0, 0, 0, 3, 3, 0, 3, 3, 0, 5, 1, 4, 0}));
  // C under C, then G under G.
  EXPECT_FALSE(allows_cycle(example("harmony"), "chord", {0, 0, 4, 0, 3, 3, 0, 3, 3, 0, 0, 4, 4, 0}));
}

// A nurse works at most RUN days in RUN + 1, and three work each day.
TEST(Gallery, ARosterExistsExactlyWhenTheHoursSuffice) {
  for (const Value nurses : {3, 4, 5}) {
    for (const Value run : {1, 2, 3}) {
      EXPECT_EQ(solve(example("shifts", {{"N", nurses}, {"RUN", run}})).satisfiable, nurses * run >= 3 * (run + 1))
          << nurses << ' ' << run;
    }
  }
}

// The two slowest cross together, while the two fastest ferry the torch: 2 + 1 + 10 + 2 + 2.
TEST(Gallery, TheBridgeTakesSeventeenMinutes) {
  const Witness best = plan(example("bridge"));
  EXPECT_EQ(best.goal_time, 5U);
  EXPECT_EQ(best.cost.value_or(PlanCost()).total, 17);
}

// Three nurses must cover 14 shifts and 7 nights in a week.
TEST(Gallery, AWeeklyRosterNeedsEnoughDaysAndNights) {
  EXPECT_TRUE(plan(example("week")).cost);
  EXPECT_FALSE(plan(example("week", {{"MOST_DAYS", 4}})).trace);
  EXPECT_FALSE(plan(example("week", {{"MOST_NIGHTS", 2}})).trace);
  EXPECT_EQ(plan(example("week", {{"MOST_DAYS", 7}, {"MOST_NIGHTS", 7}})).cost.value_or(PlanCost{-1}).total, 0);
}

}  // namespace
}  // namespace stcsp::testing
