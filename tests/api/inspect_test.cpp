#include "stcsp/inspect.hpp"

#include <gmock/gmock.h>

#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

TEST(Inspect, TheSystemNamesWhatEachRegisterHolds) {
  const std::string text =
      describe_system(parse_model("var speed : [0, 200]; abs (next speed - speed) <= 2; eventually speed eq 9;"));
  EXPECT_THAT(text, HasSubstr("[0, 200], 8 bits: speed, 1 step ago"));
  EXPECT_THAT(text, HasSubstr("whether the goal speed eq 9 is still owed"));
}

TEST(Inspect, SwitchingAPassOffChangesTheSystemAndNotTheSolutions) {
  const Model model = parse_model("var x : [0, 9]; x == 3 fby 1 fby 4 fby 1 fby 5 fby 9 fby x;");
  const Options plain{.disabled_passes = {"periodic"}};
  EXPECT_NE(describe_system(model, plain), describe_system(model));
  EXPECT_FALSE(find_difference(solve(model, plain).automaton, solve(model).automaton));
}

TEST(Inspect, OnlyOptionalPassesCanBeSwitchedOff) {
  for (const OptionalPass& pass : optional_passes()) EXPECT_NO_THROW(solve(Model(), {.disabled_passes = {pass.name}}));
  for (const char* name : {"lower", "nonesuch"}) EXPECT_THROW(solve(Model(), {.disabled_passes = {name}}), InputError);
}

}  // namespace
}  // namespace stcsp::testing
