#include "stcsp/inspect.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <string>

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

TEST(Inspect, TheSystemNamesALocal) {
  const Model model = parse_model("var x : bool; local total : [0, 3]; total == 0 fby (total + x) % 4; total != 3;");
  EXPECT_THAT(describe_system(model), HasSubstr("total : [0, 3]"));
}

TEST(Inspect, TheStepSaysHowEachVariableIsFound) {
  const std::string text = describe_step(parse_model(R"(
      var level : [0, 500]; var change : [-900, 900]; var code : [0, 99999]; var spare : [1, 3];
      first level == 0; next level == level + change; (code * code + level) % 1009 == 5;)"));
  EXPECT_THAT(text, HasSubstr("level is defined as _r1"));
  EXPECT_THAT(text, ::testing::ContainsRegex("change \\(.*:2\\) in .-500, 500. is narrowed\n"));
  EXPECT_THAT(text, HasSubstr("in [0, 99999] is scanned\n       checked against "));
  EXPECT_THAT(text, HasSubstr("spare is free in [1, 3]"));
}

// Cancels the search as soon as its progress names a cause, and returns the message of that stop.
std::string cause_of(const std::string& text) {
  std::atomic<bool> cancel{false};
  Options options{.threads = 1};
  options.limits.cancel = &cancel;
  options.limits.max_nodes = 20000000;
  options.limits.progress = [&](const Progress& now) { cancel = !now.cause.empty(); };
  try {
    solve(parse_model(text), options);
  } catch (const Stopped& stop) {
    return stop.what();
  }
  return "";
}

TEST(Inspect, AStopNamesTheScannedVariable) {
  EXPECT_THAT(cause_of("var on : [0, 1];\nvar x : [0, 2000000000];\n(x * x + on) % 1000003 == 5;"),
              ::testing::ContainsRegex("cancelled; x \\(.*:2\\) is scanned"));
}

TEST(Inspect, AStopNamesTheRegisterWithMostValues) {
  EXPECT_THAT(
      cause_of("var add : [0, 9];\n\nvar total : [0, 2000000000];\nfirst total == 0; next total == total + add;"),
      ::testing::ContainsRegex("cancelled; total \\(.*:3\\) makes the nodes many"));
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
