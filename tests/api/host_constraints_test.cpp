// Constraints that a host brings: functions and automata.
#include <gmock/gmock.h>

#include "harness/models.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Model plant_model(const std::function<Expr(const Expr&, const Expr&)>& plant) {
  Model model;
  const Expr x = model.var("x", 0, 200);
  const Expr u = model.var("u", -3, 3);
  model.post(first(x) == 100);
  model.post(next(x) == plant(x, u));
  model.post(eventually(x == 7));
  return model;
}

TEST(HostFunction, DefinesANextValueWithTheNodesOfTheExpression) {
  const Result written = solve(plant_model([](const Expr& x, const Expr& u) { return x + 5 * u - x / 16; }));
  const Result called = solve(plant_model([](const Expr& x, const Expr& u) {
    return function({x, u}, {-30, 230}, [](std::span<const Value> v) { return v[0] + 5 * v[1] - v[0] / 16; });
  }));
  ASSERT_TRUE(written.satisfiable);
  EXPECT_EQ(called.statistics.nodes, written.statistics.nodes);
  EXPECT_FALSE(find_difference(called.automaton, written.automaton));
}

TEST(HostFunction, MayNeedAll64BitsAndIsUndefinedWithItsOperand) {
  constexpr Value kLarge = Value{1} << 50;
  Model model;
  const Expr x = model.var("x", 0, 3);
  model.post(function({6 / x}, {0, 6 * kLarge}, [](std::span<const Value> v) { return std::abs(v[0]) * kLarge; }) >
             2 * kLarge);
  EXPECT_EQ(values_taken(solve(model).automaton), (std::vector<std::vector<Range>>{{{1, 2}}}));
}

TEST(HostFunction, AResultOutsideItsRangeIsAnError) {
  Model model;
  const Expr x = model.var("x", 0, 3);
  model.post(function({x}, {0, 4}, [](std::span<const Value> v) { return 2 * v[0]; }) != 2);
  EXPECT_THAT([&] { solve(model); }, ThrowsMessage<InputError>(HasSubstr("gave 6 for (3), outside its range [0, 4]")));
}

// The automaton, posted on fresh variables like its own.
Model posted(const Automaton& automaton) {
  Model model;
  std::vector<Expr> streams;
  for (const Variable& variable : automaton.variables()) {
    streams.push_back(model.var("v" + std::to_string(streams.size()), variable.range.min, variable.range.max));
  }
  model.post(automaton, streams);
  return model;
}

TEST(PostedAutomaton, HasItsOwnSolutions) {
  for (const std::string& text :
       {flags_text(5), counter_text(300), std::string("var x : [0, 1]; x > 1;"), std::string("1;"),
        std::string("var x : [0, 1000000000]; var y : [-5, 5]; x > 5; y ge 0 until x gt 999;"),
        std::string("var a : [0, 1]; var b : [0, 1]; a -> eventually b;")}) {
    const Automaton automaton = solve(parse_model(text)).automaton;
    for (const Automaton& form : {automaton, minimize(automaton)}) {
      EXPECT_FALSE(find_difference(solve(posted(form)).automaton, automaton, Matching::ByPosition)) << text;
    }
  }
}

TEST(PostedAutomaton, ARunThatLeavesItsAcceptingStatesMustComeBack) {
  AutomatonBuilder builder({{"x", {0, 2}}});
  const StateId calm = builder.add_state(true);
  const StateId alarmed = builder.add_state(false);
  const StateId cleared = builder.add_state(true);
  builder.add_edge(calm, {calm, {{0, 0}}});
  builder.add_edge(calm, {alarmed, {{1, 1}}});
  builder.add_edge(alarmed, {alarmed, {{1, 1}}});
  builder.add_edge(alarmed, {cleared, {{2, 2}}});
  builder.add_edge(cleared, {cleared, {{2, 2}}});
  const Automaton solutions = solve(posted(builder.build())).automaton;
  EXPECT_TRUE(check(solutions, {{}, {{0}}}).accepted());
  EXPECT_TRUE(check(solutions, {{{0}, {1}}, {{2}}}).accepted());
  EXPECT_FALSE(check(solutions, {{{0}}, {{1}}}).accepted());
}

TEST(PostedAutomaton, JoinsOtherConstraintsAndCountsAsAnUntil) {
  const Automaton climb =
      solve(parse_model("var h : [0, 9]; first h == 0; abs (next h - h) <= 1; eventually h eq 6;")).automaton;
  Model model = parse_model("var a : [0, 20]; var b : [0, 20]; first b == 3; next b >= b;");
  model.post(climb, {model.variable("a") - model.variable("b")});
  EXPECT_EQ(plan(model).goal_time, 6U);
  EXPECT_EQ(solve(model).automaton.variables().size(), 2U);
  EXPECT_TRUE(solve(parse_model(normal_form(model))).satisfiable);

  EXPECT_THAT([&] { model.post(climb, {}); }, ThrowsMessage<InputError>(HasSubstr("reads 1 variable, and is given 0")));
  model.post(climb, {next(model.variable("a"))});
  EXPECT_THAT([&] { solve(model); }, ThrowsMessage<InputError>(HasSubstr("cannot read a later time")));
}

}  // namespace
}  // namespace stcsp::testing
