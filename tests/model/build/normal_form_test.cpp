#include <gtest/gtest.h>

#include "model/model_data.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

const std::string kTwoVariables = "var a : [0, 2];\nvar b : [0, 2];\n";

std::string normalised(const std::string& text) {
  return normal_form(parse_model(kTwoVariables + text)).substr(kTwoVariables.size());
}

// Whether `next` and `@` stand only in `x == next y` and `x == y @ t`, `until` joins variables, and `fby` is gone.
bool has_only_the_four_forms(const detail::ModelData& model) {
  using detail::Op;
  const auto is_variable = [&](detail::ExprId id) { return model.node(id).op == Op::Variable; };
  const auto is_shift = [&](detail::ExprId id) { return model.node(id).op == Op::Next || model.node(id).op == Op::At; };
  std::vector<bool> temporal;
  for (std::uint32_t index = 0; index < model.nodes.size(); ++index) {
    const detail::ExprId id{index};
    bool found = is_shift(id) || model.node(id).op == Op::Fby;
    for (const detail::ExprId operand : model.operands(id))
      found = found || temporal[static_cast<std::size_t>(operand)];
    temporal.push_back(found);
  }
  return std::all_of(model.constraints.begin(), model.constraints.end(), [&](const detail::Constraint& constraint) {
    if (constraint.kind == detail::Constraint::Kind::Until) {
      return is_variable(constraint.holds) && is_variable(constraint.goal);
    }
    if (!temporal[static_cast<std::size_t>(constraint.holds)]) return true;
    const auto sides = model.operands(constraint.holds);
    return model.node(constraint.holds).op == Op::Eq && is_variable(sides[0]) && is_shift(sides[1]) &&
           is_variable(model.operands(sides[1])[0]);
  });
}

// The fresh variables are declared beside the original constraints. If the normal form's solutions are among those,
// it adds none. If the original has the same short prefixes as their projections, it has lost none of these.
void expect_normal_form_keeps(const Model& model, const std::string& what) {
  const Model normal = parse_model(normal_form(model));
  EXPECT_TRUE(has_only_the_four_forms(normal.data())) << what;
  Model padded = model;
  for (const Variable& fresh : std::span(normal.variables()).subspan(model.variables().size())) {
    padded.var(fresh.name, fresh.range.min, fresh.range.max);
  }
  const Automaton extended = solve(normal).automaton;
  EXPECT_FALSE(find_missing(solve(padded).automaton, extended)) << what;

  const std::vector<Trace> samples = sample(solve(model).automaton, {.length = 4}, 12, 1);
  EXPECT_FALSE(samples.empty()) << what;
  for (const Trace& trace : samples) {
    Model pinned = normal;
    for (Value time = 0; time < 4; ++time) {
      for (std::size_t i = 0; i < model.variables().size(); ++i) {
        pinned.post(at(pinned.variable(model.variables()[i].name), time) == trace.stem[time][i]);
      }
    }
    EXPECT_TRUE(solve(pinned).satisfiable) << what;
  }
}

TEST(NormalForm, FollowsThePapersRules) {
  EXPECT_EQ(normalised("a < next (b + 1);"),
            "var _x1 : [1, 3];\nvar _x2 : [1, 3];\n_x1 == b + 1;\n_x2 == next _x1;\na < _x2;\n");
  EXPECT_EQ(normalised("a < 1 fby b;"), "var _x1 : [0, 2];\nfirst _x1 == 1;\nb == next _x1;\na < _x1;\n");
  EXPECT_EQ(normalised("a < b @ 4;"), "var _x1 : [0, 2];\n_x1 == b @ 4;\na < _x1;\n");
  EXPECT_EQ(normalised("1 until a eq b;"), "var _x1 : [1, 1];\nvar _x2 : [0, 1];\n_x2 == a eq b;\n_x1 until _x2;\n");
}

TEST(NormalForm, AddsNothingToWhatIsNormalAlready) {
  EXPECT_EQ(normalised("next a == b; b == a @ 2; a -> first b;"), "b == next a;\nb == a @ 2;\na -> first b;\n");
}

TEST(NormalForm, KeepsTheSolutions) {
  for (const char* text : {
           "next next a > b;",
           "a == 0 fby 1 fby b;",
           "a <= b @ 2;",
           "a until next b eq 2;",
           "first next a != next first b;",
           "var p[2] : [0, 1]; next p[a] == b;",
           "var q[2][1] : [0, 1]; q[a][b] != next q[0][0];",
           "table (a, next a) in {(0, 1), (1, 0)}; alldifferent (a, next b, min (a + 1, 2));",
       }) {
    expect_normal_form_keeps(parse_model(kTwoVariables + text), text);
  }
}

TEST(NormalForm, KeepsUndefinedValuesWhereTheyWere) {
  for (const char* text : {
           "next b ne 0 -> next (a / b) gt 0;",
           "next (a / b) >= 0;",
           "a -> (2 / b) @ 1;",
           "a -> (1 / b) fby (2 % b) + 1;",
           "a -> next first (1 / b);",
           "next (a and 1 / b) == 0;",
           "next (a or 1 / b) == 1;",
           "next (if a then 1 / b else 1) >= 0;",
           "arr k : {1, 0}; a -> next k[b] ge 0;",
           "arr k : {1, 0}; k[a] until 1 / b;",
           "a -> next (1 / 0);",
       }) {
    expect_normal_form_keeps(parse_model(kTwoVariables + text), text);
  }
}

TEST(NormalForm, SpellsOutAnIndexIntoExpressions) {
  Model model;
  const Expr a = model.var("a", 0, 2);
  const Expr b = model.var("b", 0, 2);
  model.post(implies(a, next(element({b - 1, 1 / a}, b)) <= 0));
  expect_normal_form_keeps(model, "element");
}

TEST(NormalForm, FreshNamesAvoidTheDeclaredOnes) {
  EXPECT_EQ(normalised("var _x1 : [0, 1]; a < next _x1;"),
            "var _x1 : [0, 1];\nvar _x2 : [0, 1];\n_x2 == next _x1;\na < _x2;\n");
}

TEST(NormalForm, StaysSmallWhereExpressionsAreSharedOrDeep) {
  std::string shared = "let e0 = a;";
  for (int i = 0; i < 60; ++i) {
    shared += "let e" + std::to_string(i + 1) + " = max (e" + std::to_string(i) + ", e" + std::to_string(i) + ");";
  }
  EXPECT_LT(normalised(shared + "e60 > b;").size(), 10'000U);

  std::string deep = "b == ";
  for (int i = 0; i < 100'000; ++i) deep += "if a then b else ";
  EXPECT_EQ(parse_model(kTwoVariables + normalised(deep + "a;")).data().constraints.size(), 1U);
}

TEST(NormalForm, APredicateHasNone) {
  Model model;
  model.post(predicate({model.var("a", 0, 1)}, [](std::span<const Value>) { return true; }));
  EXPECT_THROW(normal_form(model), InputError);
}

}  // namespace
}  // namespace stcsp
