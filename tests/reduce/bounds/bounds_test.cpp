#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/models.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.h"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

const Lowered at_once("guidance.");

// A blind search would pass this limit on each model here.
Options guided(std::uint64_t most_nodes = 200'000) {
  return {.limits = {.max_nodes = most_nodes, .tuning = &at_once},
          .disabled_passes = {"symmetry", "subsumption"},
          .engine = Engine::Explicit};
}

constexpr const char* kErrands = R"(var at : [0, 29]; var done[30] : bool; var permit : bool;
first at == 0; first permit == 0; next permit == permit; first done == 0;
forall i in 0..29 { next done[i] == (done[i] or (at eq i and (i lt 29 or permit))); }
eventually all (done);)";

constexpr const char* kTour = R"(const N = 22; var at : [0, N - 1]; local seen[N] : bool; first at == 0;
forall i in 0..N-1 { seen[i] == (at eq i or (0 fby seen[i])); }
if all (seen) then (next at eq 0) else (not seen[next at]);
eventually all (seen) and at eq 0;
minimize abs (next at * next at * 37 % 101 - at * at * 37 % 101) + abs (next at - at);)";

TEST(Bounds, AGoalThatNothingGivesIsFoundAtOnce) {
  const Model model = parse_model(kErrands);
  EXPECT_FALSE(plan(model, guided()).trace);
  EXPECT_FALSE(exists(model, guided()).trace);
  const Result all = solve(model, guided());
  EXPECT_FALSE(all.satisfiable);
  EXPECT_GT(all.statistics.bounded, 0U);
}

TEST(Bounds, AddUpWhereNoMoveServesTwoGoals) { EXPECT_EQ(plan(parse_model(flags_text(30)), guided()).goal_time, 30U); }

TEST(Bounds, ACostThatIsASumSplitsByItself) {
  const Model model = parse_model(R"(var x[5] : [0, 15]; first x == 0;
    forall r in 0..4 { abs (next x[r] - x[r]) <= 1; }
    eventually all (r in 0..4) (x[r] eq 11 + r);
    minimize sum (r in 0..4) (x[r] ne 11 + r);)");
  EXPECT_EQ(plan(model, guided()).cost.value_or(PlanCost()).total, 11 + 12 + 13 + 14 + 15);
}

TEST(Bounds, WhatNoGoalDependsOnIsFilledInAfterwards) {
  const Model model = parse_model(R"(var x : [0, 40]; var d : [0, 3]; var h : [0, 1073741823];
    first x == 0; first h == 0; next x == min (x + (d gt 0), 40); next h == (if x eq 40 then 0 else (4 * h + d) % 1073741824);
    eventually x eq 40;)");
  EXPECT_THAT(describe_bounds(model), HasSubstr("ignores them"));
  const Witness found = plan(model, guided());
  EXPECT_EQ(found.goal_time, 40U);
  EXPECT_TRUE(check(model, found.trace.value_or(Trace())).accepted());
}

TEST(Bounds, AreNotSoughtWhenFewKeysAreLeft) {
  const auto passes_for = [](const std::string& side) {
    const Model model = parse_model("const N = " + side + R"(; var x : [0, N]; var y : [0, N]; var up : bool;
      first x == 0; first y == 0; next x == min (x + 1 - up, N - 1); next y == min (y + up, N); eventually x + y eq 2 * N;)");
    return plan(model, {.disabled_passes = {"symmetry", "subsumption"}, .engine = Engine::Explicit}).statistics.passes;
  };
  EXPECT_THAT(passes_for("1400"), ::testing::Not(::testing::Contains("projections")));
  EXPECT_THAT(passes_for("2000"), ::testing::Contains("projections"));
}

TEST(Bounds, AreShownInTheModelsNames) {
  const std::string text = describe_bounds(parse_model(kErrands));
  EXPECT_THAT(text, HasSubstr("permit"));
  EXPECT_THAT(text, HasSubstr("done[29]"));
  // This register holds the value that `lift` will have, and no value that a variable had.
  EXPECT_THAT(describe_bounds(parse_model("var op : [0, 2]; var lift : [0, 9]; first lift == 0; eventually lift eq 9;"
                                          "next lift == if op eq 0 then lift else if op eq 1 then lift + 1 else 0;")),
              HasSubstr("\n    lift\n"));
}

TEST(Bounds, AHostsBoundSparesNodes) {
  const Model model = parse_model(R"(var x : [0, 99]; var y : [0, 99]; first x == 0; first y == 0;
    abs (next x - x) + abs (next y - y) <= 1; eventually x eq 99 and y eq 0;)");
  Options options{.disabled_passes = {"projections"}, .engine = Engine::Explicit};
  const std::uint64_t blind = plan(model, options).statistics.expanded;
  options.bound = [](std::span<const Value> at) {
    return at[1] > 50 ? std::nullopt : std::optional(99 - at[0] + at[1]);
  };
  const Witness found = plan(model, options);
  EXPECT_EQ(found.goal_time, 99U);
  EXPECT_LT(found.statistics.expanded, blind / 2);
}

TEST(Bounds, AStoppedPlanHasToldOfBetterOnesAndABound) {
  const Model model = parse_model(kTour);
  Options options = guided(20'000);
  std::vector<Value> costs;
  options.better_plan = [&](const Witness& better) {
    EXPECT_FALSE(better.optimal);
    EXPECT_TRUE(check(model, better.trace.value_or(Trace())).accepted());
    costs.push_back(better.cost.value_or(PlanCost()).total);
  };
  try {
    plan(model, options);
    FAIL();
  } catch (const Stopped& stop) {
    ASSERT_FALSE(costs.empty());
    EXPECT_EQ(std::ranges::adjacent_find(costs, std::less_equal()), costs.end());
    EXPECT_GT(stop.statistics().bound.value_or(0), 0);
    EXPECT_LE(stop.statistics().bound.value_or(0), costs.back());
  }
}

TEST(Bounds, AHostInCHearsOfABetterPlan) {
  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  stcsp_trace* trace = nullptr;
  std::int64_t goal_time = 0;
  const auto hear = [](const stcsp_trace* better, void* user) {
    *static_cast<std::int64_t*>(user) = stcsp_trace_goal_time(better);
  };
  ASSERT_EQ(stcsp_define(context, "N", 40), STCSP_OK);
  ASSERT_EQ(stcsp_model_parse(context, kTour, &model), STCSP_OK);
  stcsp_set_engine(context, "explicit");
  stcsp_set_better_plan(context, hear, &goal_time);
  stcsp_set_progress(
      context, [](const stcsp_progress* now, void*) { return !(now->best >= now->bound); }, nullptr);
  EXPECT_EQ(stcsp_plan(context, model, &trace), STCSP_CANCELLED);
  EXPECT_EQ(goal_time, 40);
  stcsp_model_free(model);
  stcsp_context_free(context);
}

TEST(NegativeCosts, ALoopThatEarnsCountsOnlyOnTheWayToAGoal) {
  const std::string prices =
      "var at : [0, 3]; arr price : {2, -3, 0, -1}; first at == 0; eventually at eq 2; minimize price[at];";
  const auto with_moves = [&](const std::string& moves) {
    return parse_model(prices + "table (at, next at) in {(0, 2), (2, 2), " + moves + "};");
  };
  EXPECT_THAT([&] { plan(with_moves("(0, 1), (1, 0)")); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("unbounded")));
  EXPECT_EQ(plan(with_moves("(0, 1), (1, 2), (1, 3), (3, 3)")).cost.value_or(PlanCost()).total, -1);
}

}  // namespace
}  // namespace stcsp::testing
