#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "harness/models.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.h"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr const char* kWalk = "var x : [0, 9]; first x == 0; abs (next x - x) == 1; eventually x eq 4;";

std::string cost_text(const Witness& plan) { return plan.cost ? plan.cost->text() : "none"; }

TEST(Solver, AHistoryCountsForTheGoalTimeAndAMonitorsPastDoesNot) {
  const Solver solver(parse_model(std::string(kWalk) + "minimize 10 + next x;"));
  const Witness whole = solver.plan({.after = {{0}, {1}, {0}}});
  EXPECT_EQ(whole.goal_time, 6U);
  EXPECT_EQ(cost_text(whole), "71");
  Monitor monitor = solver.monitor();
  for (const Value x : {0, 1, 0}) monitor.feed(Letter{x});
  const Witness rest = solver.plan({.from = &monitor});
  EXPECT_EQ(rest.goal_time, 3U);
  EXPECT_EQ(cost_text(rest), "39");
  EXPECT_TRUE(monitor.can_continue());
  EXPECT_EQ(monitor.next_values(), (std::vector<std::vector<Range>>{{{1, 1}}}));
  EXPECT_FALSE(solver.plan({.after = {{0}, {2}}}).trace);
}

TEST(Solver, ASecondCallExpandsNothingUnlessTheCacheWasTooSmall) {
  const Model model = parse_model(flags_text(8));
  const Solver roomy(model);
  const Solver tight(model, {.cache_bytes = 1000});
  for (const Solver& solver : {roomy, tight}) EXPECT_GT(solver.plan().statistics.expanded, 200U);
  EXPECT_EQ(roomy.plan().statistics.expanded, 0U);
  EXPECT_GT(tight.plan().statistics.expanded, 200U);
  EXPECT_GT(roomy.cached_bytes(), 1000U);
  EXPECT_LE(tight.cached_bytes(), 1000U);
}

TEST(Solver, ALargeModelNeedsOnlyTheNodesNearItsPlanAndSurvivesALimit) {
  const Solver solver(
      parse_model("var x : [0, 1000000000]; first x == 0; next x - x >= 0; next x - x <= 2; eventually x eq 100;"));
  EXPECT_THROW((void)solver.plan({}, {.max_nodes = 20}), Stopped);
  const Witness plan = solver.plan({.restrictions = {{10, 0, {0, 5}}}});
  EXPECT_EQ(plan.goal_time, 58U);
  EXPECT_LT(plan.statistics.nodes, 1000U);
}

TEST(Solver, BoundsSpareALongSearchMostOfItsNodes) {
  const Lowered early_bounds("reuse.");
  const Solver solver(parse_model(flags_text(14)));
  const Witness plan = solver.plan({.after = {Letter(15)}}, {.tuning = &early_bounds});
  EXPECT_EQ(plan.goal_time, 14U);
  EXPECT_LT(plan.statistics.nodes, 2000U);
}

TEST(Solver, AWideRangeIsPricedAndRankedWithoutBeingSpelledOut) {
  const Solver solver(parse_model("var x : [0, 1000000000000];"));
  const std::vector<Witness> plans =
      solver.plans(3, {.restrictions = {{0, 0, {0, 6}, true}}, .prices = {{0, {-5, 3, -1}, Range{6, 8}}}});
  std::vector<Value> firsts;
  firsts.reserve(plans.size());
  for (const Witness& plan : plans) firsts.push_back(plan.trace.value_or(Trace()).stem.at(0)[0]);
  EXPECT_EQ(firsts, (std::vector<Value>{8, 9, 10}));
}

TEST(Solver, AnAutomatonHasAGoalOnlyIfItRejectsSomeRun) {
  const Solver walk(minimize(solve(parse_model(kWalk)).automaton));
  EXPECT_EQ(walk.plan({.after = {{0}, {1}, {0}}}).goal_time, 6U);
  const Solver rules(minimize(solve(parse_model("var x : bool; first x == 0; x + next x <= 1;")).automaton));
  const Witness priced = rules.plan({.prices = {{0, {0, -9, 0, -2, 0, -3, 0, -2}}}});
  EXPECT_EQ(cost_text(priced), "-4");
  EXPECT_FALSE(priced.goal_time);
  Monitor monitor = rules.monitor();
  for (const Value x : {0, 1}) monitor.feed(Letter{x});
  EXPECT_EQ(cost_text(rules.plan({.from = &monitor, .prices = {{0, {0, -9, 0, -2}}}})), "-2");
  EXPECT_FALSE(Solver(Automaton({{"x", {0, 1}}})).plan().trace);
}

TEST(Solver, OnlyANegativeCycleOnTheWayToTheGoalIsUnbounded) {
  const Solver solver(
      parse_model(R"(var at : [0, 3]; first at == 0; eventually at eq 3; minimize 1 - 2 * (at eq 1 or at eq 2);
    table (at, next at) in {(0, 1), (0, 2), (0, 3), (1, 1), (2, 2), (2, 3), (3, 3)};)"));
  EXPECT_THAT([&] { (void)solver.plan(); }, ThrowsMessage<InputError>(HasSubstr("unbounded")));
  EXPECT_EQ(cost_text(solver.plan({.restrictions = {{1, 0, {2, 2}, true}}})), "1");
}

TEST(Solver, PricesWithPlacesAddToAWholeCost) {
  const Solver solver(parse_model(std::string(kWalk) + "minimize 1;"));
  PlanQuery query{.prices = {{0, {25}, Range{0, 0}}}, .price_places = 2, .below = Decimal{4251, 3}};
  const PlanCost cost = solver.plan(query).cost.value_or(PlanCost());
  EXPECT_EQ(std::pair(cost.total, cost.places), std::pair(Value{425}, 2U));
  query.below = Decimal{425, 2};
  EXPECT_FALSE(solver.plan(query).trace);
}

TEST(Solver, AMeanIsComparedExactly) {
  const Solver solver(parse_model("var x : bool; next x != x; minimize x;"));
  EXPECT_FALSE(solver.plan({.below = Decimal{5, 1}}).trace);
  EXPECT_EQ(cost_text(solver.plan({.below = Decimal{51, 2}})), "0.5");
}

TEST(Solver, ABadQueryIsRefused) {
  const Model model = parse_model(kWalk);
  const Solver solver(model);
  const Monitor foreign(model);
  const auto refuses = [&](const PlanQuery& query, const char* cause) {
    EXPECT_THAT([&] { (void)solver.plan(query); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  refuses({.from = &foreign}, "solver's monitor()");
  refuses({.after = {{0, 0}}}, "value");
  refuses({.restrictions = {{0, 1, {0, 0}}}}, "names variable 1");
  refuses({.prices = {{0, {1, 2, 3}}}}, "one for each value in 0..9");
  refuses({.prices = {{0, {}}, {0, {}}}}, "two tables");
  refuses({.prices = {{0, std::vector<Value>(20, INT64_MAX - 1)}}}, "64 signed bits");
  EXPECT_THROW((void)Solver(parse_model("var x : bool;")).plans(2), InputError);
}

TEST(Solver, TrimmingDropsASinkAndWhatCannotBeReached) {
  AutomatonBuilder builder({{"v", {0, 1}}});
  for (const bool accepting : {true, false, true, true}) builder.add_state(accepting);
  builder.add_edge(0, {0, {{0, 0}}});
  builder.add_edge(0, {3, {{1, 1}}});
  builder.add_edge(3, {0, {{0, 0}}});
  builder.add_edge(3, {1, {{1, 1}}});
  builder.add_edge(1, {1, {{0, 1}}});
  builder.add_edge(2, {0, {{0, 1}}});
  EXPECT_THROW((void)builder.build(), InputError);
  builder.trim();
  EXPECT_EQ(builder.build().state_count(), 2U);
  EXPECT_FALSE(find_difference(builder.build(), solve(parse_model("var v : bool; v + next v <= 1;")).automaton));
}

TEST(Solver, CHasEveryPartOfAQuery) {
  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  stcsp_solver* solver = nullptr;
  stcsp_monitor* monitor = nullptr;
  ASSERT_EQ(stcsp_model_parse(context, kWalk, &model), STCSP_OK);
  ASSERT_EQ(stcsp_solver_new(context, model, 0, &solver), STCSP_OK);
  ASSERT_EQ(stcsp_solver_monitor(context, solver, &monitor), STCSP_OK);
  const std::array<int64_t, 2> rows{0, 1};
  ASSERT_EQ(stcsp_monitor_feed(context, monitor, rows.data()), STCSP_OK);
  const stcsp_restriction back{1, 0, {2, 2}, true};
  const stcsp_prices prices{0, {0, 1}, rows.data(), 1};
  const int64_t below = 2;
  stcsp_query query{monitor, &rows[1], 1, &back, 1, &prices, 1, 0, &below, 0};
  std::vector<int64_t> goal_times;
  const auto note = [](const stcsp_trace* trace, void* user) {
    static_cast<std::vector<int64_t>*>(user)->push_back(stcsp_trace_goal_time(trace));
  };
  ASSERT_EQ(stcsp_solver_plans(context, solver, &query, 2, note, &goal_times), STCSP_OK);
  EXPECT_EQ(goal_times, (std::vector<int64_t>{5, 7}));
  query.below_places = 1;
  stcsp_trace* trace = nullptr;
  EXPECT_EQ(stcsp_solver_plan(context, solver, &query, &trace), STCSP_OK);
  EXPECT_EQ(trace, nullptr);
  EXPECT_EQ(stcsp_solver_plan(context, nullptr, nullptr, &trace), STCSP_BAD_INPUT);

  const stcsp_variable variable{"v", {0, 0}};
  const std::array<bool, 2> accepting{true, true};
  const stcsp_edge loop{0, 0, &variable.range};
  stcsp_automaton* automaton = nullptr;
  stcsp_solver* within = nullptr;
  ASSERT_EQ(stcsp_automaton_build_trimmed(context, &variable, 1, accepting.data(), 2, &loop, 1, &automaton), STCSP_OK);
  ASSERT_EQ(stcsp_automaton_solver(context, automaton, 0, &within), STCSP_OK);
  EXPECT_EQ(stcsp_solver_plan(context, within, nullptr, &trace), STCSP_OK);
  EXPECT_EQ(stcsp_trace_loop_length(trace), 1U);
  stcsp_trace_free(trace);
  stcsp_solver_free(within);
  stcsp_automaton_free(automaton);
  stcsp_monitor_free(monitor);
  stcsp_solver_free(solver);
  stcsp_model_free(model);
  stcsp_context_free(context);
}

}  // namespace
}  // namespace stcsp::testing
