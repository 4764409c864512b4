#include "stcsp/inspect.hpp"

#include <gmock/gmock.h>

#include "stcsp/error.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

TEST(Inspect, TheSystemNamesWhatEachRegisterHolds) {
  const std::string text =
      describe_system(parse_model("var speed : [0, 200]; abs (next speed - speed) <= 2; eventually speed eq 9;"));
  EXPECT_THAT(text, HasSubstr("[0, 200], 8 bits: speed, 1 step ago"));
  EXPECT_THAT(text, HasSubstr("whether the goal speed eq 9 is still owed"));
}

TEST(Inspect, SwitchingAPassOffChangesTheNodesAndNotTheVerdict) {
  const Model model = parse_model("var x : [0, 9]; var y : [0, 9]; first x == 0; next x == (x + y) % 10;");
  const Result plain = solve(model, {.disabled_passes = {"transitions"}});
  EXPECT_TRUE(plain.satisfiable);
  EXPECT_GT(plain.statistics.nodes, solve(model).statistics.nodes);
}

TEST(Inspect, OnlyOptionalPassesCanBeSwitchedOff) {
  for (const OptionalPass& pass : optional_passes()) EXPECT_NO_THROW(solve(Model(), {.disabled_passes = {pass.name}}));
  for (const char* name : {"lower", "nonesuch"}) EXPECT_THROW(solve(Model(), {.disabled_passes = {name}}), InputError);
}

}  // namespace
}  // namespace stcsp::testing
