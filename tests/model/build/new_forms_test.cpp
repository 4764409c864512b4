// Windows, enums, locals, costs, recurring goals and assumptions, built in C++.
#include <gtest/gtest.h>

#include <sstream>

#include "model/print/model_text.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

std::string text_of_model(const Model& model) {
  detail::Budget budget;
  return detail::model_text(model.data(), budget);
}

TEST(NewForms, BuildWhatTheirTextDoes) {
  Model model;
  const Expr x = model.var("x", 0, 3);
  const Expr age = model.local("age", 0, 9);
  const std::vector<Expr> shift = model.vars("shift", {2}, {"OFF", "DAY"});
  model.post(age == prev(age + x, 2, 1));
  model.post(next(x, 2) <= power(model.variable("age"), 2));
  model.post(always_eventually(shift[0]));
  model.post(leads_to(x, shift[1]));
  model.assume(x != 2);
  model.assume(eventually(x));
  model.assume(always_eventually(!x));
  model.minimize(age);
  const Model parsed = parse_model(R"(
    enum Shift {OFF, DAY}; var x : [0, 3]; local age : [0, 9]; var shift[2] : Shift;
    age == prev (age + x, 2, 1); next (x, 2) <= pow (age, 2);
    always eventually shift[0]; x -> eventually shift[1];
    assume x != 2; assume eventually x; assume always eventually not x; minimize age;)");
  EXPECT_EQ(text_of_model(model), text_of_model(parsed));
  EXPECT_EQ(text_of_model(parse_model(text_of_model(model))), text_of_model(model));
  EXPECT_EQ(model.variables().size(), 3U);
}

TEST(NewForms, RefuseBadArguments) {
  Model model;
  const Expr x = model.var("x", {"LOW", "HIGH"});
  EXPECT_NO_THROW(model.var("y", {"LOW", "HIGH"}));
  EXPECT_THROW(model.var("z", {"LOW", "MIDDLE", "TOP"}), InputError);
  EXPECT_THROW(model.var("z", {"A", "B", "A"}), InputError);
  EXPECT_THROW(model.var("z", std::vector<std::string>()), InputError);
  EXPECT_THROW(model.var("HIGH", 0, 1), InputError);
  EXPECT_THROW(next(x, -1), InputError);
  EXPECT_THROW(power(x, -1), InputError);
  EXPECT_THROW(model.maximize(1 / x), InputError);
  model.minimize(x);
  EXPECT_THROW(model.minimize(x), InputError);
  model.local("loose", 0, 1);
  EXPECT_THROW(solve(model), InputError);
}

TEST(NewForms, AVariableStillBindsToANameAndARange) {
  const auto [name, range] = Variable{"x", {1, 2}, {}};
  EXPECT_EQ(name, "x");
  EXPECT_EQ(range.max, 2);
}

TEST(NewForms, TracesShowTheNamesOfAnEnum) {
  const Model model = parse_model("enum Light {RED, GREEN}; var light : Light; var on : bool;");
  std::ostringstream csv;
  write_trace(csv, model.variables(), {{{1, 1}, {0, 0}}, {}});
  EXPECT_EQ(csv.str(), "_time,light,on\n0,GREEN,1\n1,RED,0\n");
}

}  // namespace
}  // namespace stcsp
