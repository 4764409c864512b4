// The oracle's own facts, worked out by hand from the language's definition.
#include "evaluator.hpp"

#include <gtest/gtest.h>

#include "shrink.hpp"

namespace property {
namespace {

const Model kOneVariable{.domains = {{-9, 9}}, .costs = {3, 1}};
const Lasso kStream{{{5}, {0}, {-7}}, 1};  // 5, 0, -7, 0, -7, ...

std::optional<Int> value_at(const Expr& expr, std::size_t time) {
  return Evaluator(kOneVariable, kStream).value(expr, time);
}

bool solves(const Constraint& constraint) {
  Model model = kOneVariable;
  model.constraints = {constraint};
  return Evaluator(model, kStream).is_solution();
}

TEST(Evaluator, TemporalOperatorsMoveThroughTheLoop) {
  const Expr x = variable(0);
  EXPECT_EQ(value_at(next(x), 3), -7);
  EXPECT_EQ(value_at(first(next(x)), 4), 0);
  EXPECT_EQ(value_at(at(x, 100), 0), -7);
  EXPECT_EQ(value_at(binary(Op::Fby, number(2), x), 0), 2);
  EXPECT_EQ(value_at(binary(Op::Fby, number(2), x), 1), 5);
}

TEST(Evaluator, OnlyADecisiveOperandHidesAnUndefinedOne) {
  const Expr undefined = unary(Op::Lookup, number(2));
  EXPECT_EQ(value_at(binary(Op::And, undefined, number(0)), 0), 0);
  EXPECT_EQ(value_at(binary(Op::Or, undefined, number(-1)), 0), 1);
  EXPECT_EQ(value_at(choice(number(0), undefined, number(4)), 0), 4);
  EXPECT_EQ(value_at(binary(Op::Or, number(0), undefined), 0), std::nullopt);
  EXPECT_EQ(value_at(binary(Op::Multiply, number(0), undefined), 0), std::nullopt);
}

TEST(Evaluator, AConstraintIsCheckedUntilItsDelaysHaveRunOut) {
  const Expr late = binary(Op::Fby, number(0), binary(Op::Fby, number(0), variable(0)));
  EXPECT_FALSE(solves({Form::AtLeast, {late, number(0)}}));
  EXPECT_TRUE(solves({Form::Until, {number(1), equals(late, -7)}}));
  EXPECT_FALSE(solves({Form::Until, {variable(0), equals(variable(0), -7)}}));
}

TEST(Evaluator, DecimalsAreExactFractions) {
  Model model = kOneVariable;
  model.domains[0].places = 1;
  model.has_decimals = true;
  Expr quarter = unary(Op::Round, binary(Op::Divide, variable(0), number(2)));
  quarter.number = 1;
  EXPECT_EQ(Evaluator(model, kStream).exact(quarter.operands[0], 0), Fraction(1, 4));
  EXPECT_EQ(Evaluator(model, kStream).exact(quarter, 0), Fraction(3, 10));
  EXPECT_EQ(Evaluator(model, kStream).exact(quarter, 2), Fraction(-2, 5));
  EXPECT_EQ(Evaluator(model, kStream).exact(binary(Op::Divide, number(7), number(2)), 0), Fraction(3));
}

TEST(Shrink, KeepsOnlyWhatTheFailureNeeds) {
  const Expr sum = binary(Op::Add, next(variable(1)), variable(0));
  const Model model{.domains = {{0, 3}, {0, 3}},
                    .constraints = {{Form::Less, {variable(0), number(2)}}, {Form::Equal, {sum, variable(0)}}}};
  const Model small = shrink(model, [](const Model& m) { return to_text(m).find("next") != std::string::npos; });
  EXPECT_EQ(to_text(small), "var a : [0, 0]; \nnext 0 == 0;\n");
}

}  // namespace
}  // namespace property
