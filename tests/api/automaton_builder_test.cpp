#include "stcsp/automaton_builder.hpp"

#include <gmock/gmock.h>

#include <sstream>

#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// Waits in state 0 for x = 1. State 1 then takes any x, or if `again`, goes back on x = 0.
AutomatonBuilder waits_for_one(bool again) {
  AutomatonBuilder builder({{"x", {0, 1}}});
  const StateId waiting = builder.add_state(false);
  const StateId seen = builder.add_state(true);
  builder.add_edge(seen, {seen, {{again ? 1 : 0, 1}}});
  builder.add_edge(waiting, {waiting, {{0, 0}}});
  builder.add_edge(waiting, {seen, {{1, 1}}});
  if (again) builder.add_edge(seen, {waiting, {{0, 0}}});
  return builder;
}

TEST(AutomatonBuilder, BuildsTheAutomatonOfAModelAndIsWeakWhereItCanBe) {
  for (const bool again : {false, true}) {
    const Automaton built = waits_for_one(again).build();
    const Model model = parse_model(again ? "var x : [0, 1]; always eventually x;" : "var x : [0, 1]; eventually x;");
    EXPECT_FALSE(find_difference(built, solve(model).automaton));
    std::ostringstream json;
    write_automaton(json, built);
    EXPECT_THAT(json.str(), HasSubstr(again ? "\"version\": 2" : "\"version\": 1"));
  }
  EXPECT_EQ(AutomatonBuilder({{"x", {0, 1}}}).build().initial(), std::nullopt);
}

TEST(AutomatonBuilder, RefusesWhatAFileMayNotHold) {
  const auto expect_refusal = [](const std::function<void(AutomatonBuilder&)>& spoil, const char* cause) {
    AutomatonBuilder builder = waits_for_one(false);
    const auto build = [&] {
      spoil(builder);
      return builder.build();
    };
    EXPECT_THAT(build, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  expect_refusal([](auto& builder) { builder.add_edge(0, {1, {{0, 1}}}); }, "not deterministic");
  expect_refusal([](auto& builder) { builder.add_edge(0, {1, {{2, 2}}}); }, "outside 0..1");
  expect_refusal([](auto& builder) { builder.add_edge(0, {1, {}}); }, "0 values for 1 variable");
  expect_refusal([](auto& builder) { builder.add_edge(builder.add_state(true), {9, {{0, 0}}}); }, "does not exist");
  expect_refusal([](auto& builder) { builder.add_edge(2, {0, {{0, 0}}}); }, "no state 2");
  expect_refusal([](auto& builder) { builder.add_state(true); }, "cannot be reached");
  expect_refusal([](auto& builder) { builder = AutomatonBuilder({{"x", {0, 1}}, {"x", {0, 1}}}); }, "second variable");
  expect_refusal([](auto& builder) { (builder = AutomatonBuilder({})).add_state(true); }, "dead end");
}

}  // namespace
}  // namespace stcsp::testing
