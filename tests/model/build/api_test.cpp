#include <gtest/gtest.h>

#include <limits>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "model/model_data.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

std::string automaton_of(const Model& model) {
  std::ostringstream json;
  write_automaton(json, minimize(solve(model).automaton), Format::Json);
  return json.str();
}

class Api : public ::testing::Test {
 protected:
  // Both sides must say something, or their being equal would not.
  template <typename Constraint>
  void expect_same(const Constraint& constraint, const std::string& text) {
    Model built = model;
    built.post(constraint);
    const std::string automaton = automaton_of(built);
    EXPECT_EQ(automaton, automaton_of(parse_model("var x : [-2, 2]; var y : [-1, 2]; var p[2] : [0, 1];" + text)))
        << text;
    EXPECT_NE(automaton, automaton_of(model)) << text;
    EXPECT_TRUE(solve(built).satisfiable) << text;
  }

  Model model;
  Expr x = model.var("x", -2, 2);
  Expr y = model.var("y", -1, 2);
  std::vector<Expr> p = model.vars("p", 2, 0, 1);
};

TEST_F(Api, ConstraintsEqualTheirText) {
  expect_same(x < y, "x < y;");
  expect_same(x <= y, "x <= y;");
  expect_same(x == y, "x == y;");
  expect_same(x >= y, "x >= y;");
  expect_same(x > y, "x > y;");
  expect_same(1 != y, "1 != y;");
  expect_same(implies(x, y), "x -> y;");
  expect_same(until(x, y), "x until y;");
  expect_same(eventually(x == 2), "eventually x eq 2;");
  expect_same(x, "x;");
}

TEST_F(Api, ArithmeticEqualsItsText) {
  expect_same(x == y + p[0] + 1, "x == y + p[0] + 1;");
  expect_same(x == y - p[0], "x == y - p[0];");
  expect_same(x == y * y, "x == y * y;");
  expect_same(p[0] == x / y, "p[0] == x / y;");
  expect_same(p[0] == x % y, "p[0] == x % y;");
  expect_same(x == -y, "x == -y;");
  expect_same(y == abs(x), "y == abs x;");
  expect_same(p[0] == min(x, y), "p[0] == min (x, y);");
  expect_same(p[0] == max(x, y), "p[0] == max (x, y);");
}

TEST_F(Api, LogicEqualsItsText) {
  expect_same(p[0] == (x && y), "p[0] == x and y;");
  expect_same(p[0] == (x || y), "p[0] == x or y;");
  expect_same(p[0] == !x, "p[0] == not x;");
  expect_same(x == (y < 1) + (y == 0) + (y >= 2), "x == (y lt 1) + (y eq 0) + (y ge 2);");
  expect_same(x == if_then_else(p[0], y, -2), "x == if p[0] then y else -2;");
  expect_same(implies(y != 0, x / y > 0), "y ne 0 -> x / y gt 0;");
}

TEST_F(Api, TimeEqualsItsText) {
  expect_same(first(x) == y, "first x == y;");
  expect_same(next(x) == (x + 1) % 3, "next x == (x + 1) % 3;");
  expect_same(x == fby(1, fby(0, y)), "x == 1 fby 0 fby y;");
  expect_same(p[0] <= at(p[1], 3), "p[0] <= p[1] @ 3;");
}

TEST_F(Api, StructuredFormsEqualTheirText) {
  const std::vector<Value> cost{2, -1};
  expect_same(x == element(cost, y), "arr cost : {2, -1}; x == cost[y];");
  expect_same(x == element({2, -1}, y), "arr cost : {2, -1}; x == cost[y];");
  expect_same(next(element(p, y)) == x, "next p[y] == x;");
  expect_same(x == sum(p), "x == sum (i in 0..1) (p[i]);");
  expect_same(x == all(p), "x == all (i in 0..1) (p[i]);");
  expect_same(x == any(p), "x == any (i in 0..1) (p[i]);");
  expect_same(x == min(p) - max({p[0], p[1], y}), "x == min (p) - max (p, y);");
  expect_same(x == sum({}) + all({}) + any({}), "x == 1;");
  expect_same(alldifferent({x, y, next(x)}), "alldifferent (x, y, next x);");
  expect_same(table({x, next(x)}, {{0, 1}, {1, 0}}), "table (x, next x) in {(0, 1), (1, 0)};");
}

TEST_F(Api, AnyExpressionsCanBeIndexed) {
  expect_same(element({x + 1, 2 / x}, y) > 0, "y eq 0 and x + 1 gt 0 or y eq 1 and 2 / x gt 0;");
}

TEST_F(Api, APredicateEqualsTheConstraintThatItComputes) {
  const auto rising = [](std::span<const Value> values) { return values[0] < values[1]; };
  expect_same(predicate({x, next(y)}, rising), "x < next y;");
  expect_same(!predicate({2 / x, y}, rising), "2 / x >= y;");
  expect_same(eventually(predicate({x, 0}, rising)), "eventually x lt 0;");
}

TEST_F(Api, WhatAPredicateThrowsReachesTheCaller) {
  model.post(predicate({x}, [](std::span<const Value>) -> bool { throw std::domain_error("host"); }));
  EXPECT_THROW(solve(model), std::domain_error);
}

TEST_F(Api, AModelReadFromTextCanBeAddedTo) {
  Model parsed = parse_model("var q[2] : [0, 3]; q[0] < q[1];");
  parsed.post(parsed.variable("q[1]") <= parsed.var("z", 0, 2));
  EXPECT_EQ(automaton_of(parsed),
            automaton_of(parse_model("var q[2] : [0, 3]; var z : [0, 2]; q[0] < q[1]; q[1] <= z;")));
  EXPECT_EQ(detail::constraint_text(parsed.data(), 1), "constraint 2");
  EXPECT_THROW(parsed.var("q", 0, 1), InputError);
  EXPECT_THROW((void)parsed.variable("q"), InputError);
}

TEST_F(Api, AChangeToACopyLeavesTheOriginal) {
  const Expr shared = x + y;
  model.post(shared > 0);
  Model copy = model;
  copy.post(shared < 3);
  model.var("z", 0, 1);
  EXPECT_EQ(model.data().constraints.size(), 1U);
  EXPECT_EQ(copy.data().constraints.size(), 2U);
  EXPECT_EQ(copy.variables().size(), 4U);
  model = copy;
  model.post(shared != 2);
  EXPECT_EQ(copy.data().constraints.size(), 2U);
  EXPECT_NO_THROW(model.var("z", 0, 1));
}

TEST_F(Api, ArraysAreNamedAsInText) {
  EXPECT_EQ(model.vars("cell", {2, 3}, 0, 1).size(), 6U);
  EXPECT_EQ(model.variables().back().name, "cell[1][2]");
}

TEST_F(Api, MisuseIsAnInputErrorAndChangesNothing) {
  const std::string before = automaton_of(model);
  for (const char* name : {"x", "p", "", "2b", "a b", "q[0]", "next"}) {
    EXPECT_THROW(model.var(name, 0, 1), InputError) << name;
  }
  EXPECT_THROW(model.var("z", 1, 0), InputError);
  EXPECT_THROW(model.vars("z", -1, 0, 1), InputError);
  EXPECT_THROW(model.vars("z", 65'536, 0, 1), InputError);
  EXPECT_THROW(model.post(Model().var("other", -2, 2) > 0), InputError);
  EXPECT_THROW(model.post(x * std::numeric_limits<Value>::max() > 0), InputError);
  EXPECT_THROW(model.post(at(x, -1) > 0), InputError);
  EXPECT_THROW(model.post(min(std::vector<Expr>{}) > 0), InputError);
  EXPECT_THROW(table({x, y}, {{1}}), InputError);
  EXPECT_THROW(predicate({x}, nullptr), InputError);
  EXPECT_THROW(Expr{std::numeric_limits<std::uint64_t>::max()}, InputError);
  EXPECT_EQ(automaton_of(model), before);
}

TEST_F(Api, LongChainsArePostedAndFreedWithoutRecursion) {
  Expr total = x;
  Expr deep = x;
  for (int i = 0; i < 100'000; ++i) {
    total = total + y;
    deep = -deep;
  }
  model.post(total);
  EXPECT_EQ(model.data().operands(model.data().constraints[0].holds).size(), 100'001U);
  model.post(deep);
  EXPECT_GT(model.data().nodes.size(), 100'000U);
}

TEST_F(Api, ASharedExpressionIsBuiltOnce) {
  Expr doubled = x;
  for (int i = 0; i < 200; ++i) doubled = max(doubled, doubled);
  model.post(doubled > y);
  EXPECT_LT(model.data().nodes.size(), 210U);
}

TEST(ApiConcurrent, ThreadsShareAModelAndAnExpression) {
  Model base;
  const Expr x = base.var("x", 0, 9);
  const Expr step = next(x) - x;
  std::vector<Model> copies(4, base);
  base = Model();
  std::vector<std::thread> threads;
  threads.reserve(copies.size());
  for (int i = 0; i < 4; ++i) threads.emplace_back([&copies, step, i] { copies[i].post(step == i); });
  for (std::thread& thread : threads) thread.join();
  for (int i = 0; i < 4; ++i) {
    EXPECT_EQ(normal_form(copies[i]),
              normal_form(parse_model("var x : [0, 9]; next x - x == " + std::to_string(i) + ";")));
  }
}

}  // namespace
}  // namespace stcsp
