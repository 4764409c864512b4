// Warnings, costs and shields on known games, under each engine, from the tool, C++ and C.
#include <array>
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/stcsp.h"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class EachEngine : public ::testing::TestWithParam<const char*> {
 protected:
  static ControlResult play(const std::string& statements, const Game& game = {{"a"}}) {
    return control(parse_model("var a : bool; var x : bool;\n" + statements), game,
                   {.engine = engine_named(GetParam()).value_or(Engine::Auto)}, StrategyForm::Any);
  }

  // What fixtures/drive.c prints: the speed on an empty road, the least gap, and how many moves were replaced.
  static std::array<int, 3> drive(const std::string& flags, const std::string& defines) {
    const TemporaryFolder folder;
    folder.write("cruise.csp", read_file(source_path("examples/cruise.csp")));
    folder.write("drive.c", read_file(source_path("tests/questions/game/fixtures/drive.c")));
    const Outcome outcome =
        run_shell("stcsp-query control cruise.csp --inputs lead_accel -o cruise.h --engine " + (GetParam() + flags) +
                      " >&2 && cc -std=c99 -Wall -Wextra -pedantic -Werror " + defines + " drive.c && ./a.out",
                  {.folder = folder.path()});
    EXPECT_EQ(outcome.exit_code, 0) << outcome;
    std::array<int, 3> numbers{};
    std::istringstream(outcome.out) >> numbers[0] >> numbers[1] >> numbers[2];
    return numbers;
  }
};

TEST_P(EachEngine, WarnsOfAssumptionsThatNobodyCanKeep) {
  const auto no_stream = ElementsAre(HasSubstr("no stream of inputs"));
  EXPECT_THAT(play("assume always eventually not a; assume a; always eventually x;").warnings, no_stream);
  EXPECT_THAT(play("assume a; assume not next a; x;").warnings, no_stream);
  EXPECT_THAT(play("assume a -> next a; assume always eventually not a; x;").warnings, IsEmpty());
}

TEST_P(EachEngine, WarnsOfAWinByBreakingAnAssumption) {
  EXPECT_THAT(play("assume x; always eventually x;").warnings, IsEmpty());
  EXPECT_THAT(play("assume a -> x; always eventually not x;", {{"a"}, true}).warnings, IsEmpty());
  const auto always = ElementsAre(HasSubstr("can win by breaking"));
  EXPECT_THAT(play("assume x; x eq 2;").warnings, always);
  EXPECT_THAT(play("assume always eventually x; always eventually a and x;").warnings, always);
  const auto sometimes = ElementsAre(HasSubstr("can win some plays by breaking"));
  EXPECT_THAT(play("assume x -> next a gt 1; x == a;").warnings, sometimes);
  EXPECT_THAT(play("local y : bool; y == 0 fby (y or a); assume always eventually x or not y; y -> not x;").warnings,
              sometimes);
}

TEST_P(EachEngine, ALocalMayReadTheInputsInASimultaneousGame) {
  EXPECT_TRUE(play("local y : bool; y == a; y or not y or x;", {{"a"}, true}).controllable);
  EXPECT_FALSE(play("local y : bool; y == a; x == y;", {{"a"}, true}).controllable);
}

TEST_P(EachEngine, PlaysARegularBesideAnAssumption) {
  const TemporaryFolder folder;
  std::ostringstream saved;
  write_automaton(saved, solve(parse_model("var v : bool; v + next v + next (v, 2) <= 1;")).automaton);
  const std::string rare = " in \"" + folder.write("rare.json", saved.str()) + "\";";
  EXPECT_TRUE(play("assume regular (a)" + rare + "regular (x)" + rare + "a -> x;").controllable);
  EXPECT_FALSE(play("assume a -> not next a; regular (x)" + rare + "a -> x;").controllable);
  EXPECT_FALSE(play("assume regular (a)" + rare + "a + prev (a, 3, 0) <= 1;").controllable);
}

TEST_P(EachEngine, IgnoresOnlyACostThatThePresentDoesNotFix) {
  EXPECT_THAT(play("minimize next a;").warnings, ElementsAre(HasSubstr("ignores the cost")));
  EXPECT_THAT(play("minimize x @ 3;").warnings, ElementsAre(HasSubstr("ignores the cost")));
  const ControlResult result = play("local y : bool; local z : [0, 2]; y == 0 fby x; z == 2 * y; maximize next z;");
  EXPECT_THAT(result.warnings, IsEmpty());
  Value output = 0;
  EXPECT_TRUE(Controller(result).step(std::array<Value, 1>{0}, {&output, 1}));
  EXPECT_EQ(output, 1);
}

TEST_P(EachEngine, APreferenceNeverPutsRecurringGoalsOff) {
  for (const std::string assumption : {"", "assume always eventually a le 1;"}) {
    Controller controller(
        play("always eventually x; always eventually x and prev (x, 1, 0); minimize x;" + assumption));
    std::string moves;
    for (Value output = 0; moves.size() < 30 && controller.step(std::array<Value, 1>{0}, {&output, 1});) {
      moves += std::to_string(output);
    }
    EXPECT_THAT(moves.substr(20), HasSubstr("11"));
  }
}

TEST_P(EachEngine, TheCruiseControlKeepsItsSpeedAndItsGap) {
  const auto [speed, least_gap, replaced] = drive("", "");
  EXPECT_EQ(speed, 12);
  EXPECT_GE(least_gap, 5);
}

TEST_P(EachEngine, AShieldKeepsARecklessDriverSafeButDoesNotSlowTheCar) {
  const auto [speed, least_gap, replaced] = drive(" --permissive", "-DSHIELD");
  EXPECT_EQ(speed, 15);
  EXPECT_EQ(least_gap, 5);
  EXPECT_TRUE(replaced > 0 && replaced < 4000) << replaced;
}

TEST_P(EachEngine, TheHeaderOfASimultaneousShieldNeedsNoInputsToJudgeAMove) {
  const TemporaryFolder folder;
  folder.write("m.csp", "var a : [0, 2]; var x : [0.0, 0.9]; 10 * x + a <= 7; x >= 0.2; maximize x;");
  folder.write("m.c", R"(#include "m.h"
int main(void) {
  controller_state state = controller_start();
  controller_inputs in = {0};
  controller_outputs low = {1}, fine = {3}, high = {6};
  if (controller_allows(&state, &low) || !controller_allows(&state, &fine) || controller_allows(&state, &high)) return 1;
  if (controller_shield(&state, &in, &fine) != 1 || controller_shield(&state, &in, &high) != 2) return 2;
  in.a = 3;
  return fine.x == 3 && high.x == 5 && controller_shield(&state, &in, &fine) == 0 ? 0 : 3;
})");
  const Outcome outcome =
      run_shell(std::string("stcsp-query control m.csp --inputs a --simultaneous --permissive -o m.h --engine ") +
                    GetParam() + " && cc -std=c99 -Wall -Wextra -pedantic -Werror m.c && ./a.out",
                {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(read_file(folder.path("m.h")), HasSubstr("0..9, in units of 0.1"));
}

TEST_P(EachEngine, ShieldsAndWarningsReachC) {
  const TemporaryFolder folder;
  const std::string path =
      folder.write("m.csp", "var a : [0, 3]; var x : [0.0, 5.0]; x >= a; a <= 3 + next a; minimize x;");
  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  ASSERT_EQ(stcsp_model_load(context, path.c_str(), &model), STCSP_OK);
  EXPECT_EQ(stcsp_set_engine(context, GetParam()), STCSP_OK);
  const char* const input = "a";
  stcsp_controller* shield = nullptr;
  ASSERT_EQ(stcsp_shield(context, model, &input, 1, false, &shield), STCSP_OK);
  EXPECT_THAT(stcsp_warning(context, 0), HasSubstr("reads inputs alone"));
  EXPECT_TRUE(stcsp_controller_is_shield(shield));
  EXPECT_EQ(stcsp_controller_input_places(shield, 0) + 10 * stcsp_controller_output_places(shield, 0), 10);
  const std::int64_t a = 2;
  for (const auto& [proposed, taken] : {std::pair<std::int64_t, std::int64_t>{35, 35}, {19, 20}, {51, 20}}) {
    std::int64_t x = proposed;
    bool allowed = false;
    stcsp_shielded result = STCSP_SHIELD_REFUSED;
    EXPECT_EQ(stcsp_controller_allows(context, shield, &a, &x, &allowed), STCSP_OK);
    EXPECT_EQ(stcsp_controller_shield(context, shield, &a, &x, &result), STCSP_OK);
    EXPECT_EQ(allowed, proposed == taken);
    EXPECT_EQ(result, allowed ? STCSP_SHIELD_KEPT : STCSP_SHIELD_REPLACED);
    EXPECT_EQ(x, taken);
  }
  stcsp_controller_free(shield);
  stcsp_model_free(model);
  stcsp_context_free(context);
}

INSTANTIATE_TEST_SUITE_P(Games, EachEngine, ::testing::Values("explicit", "bdd"));

TEST(Shields, NeedAGameWithNoGoal) {
  const Game game{.inputs = {"a"}, .permissive = true};
  for (const std::string goal : {"eventually x;", "assume always eventually a;", "a -> eventually x;"}) {
    const Model model = parse_model("var a : bool; var x : bool;" + goal);
    EXPECT_THAT(refusal_of([&] { control(model, game); }), HasSubstr("no goal"));
  }
  const Automaton waits = solve(parse_model("var a : bool; var x : bool; eventually x;")).automaton;
  EXPECT_THAT(refusal_of([&] { control(waits, game); }), HasSubstr("no goal"));
  Controller plain(control(parse_model("var a : bool;"), {{"a"}}));
  EXPECT_THAT(refusal_of([&] { (void)plain.allows(std::array<Value, 1>{0}, {}); }), HasSubstr("no shield"));
}

TEST(StrictGame, AFarAnchorIsRefusedBeforeItFillsTheMemory) {
  const TemporaryFolder folder;
  folder.write("m.csp", "var x : [0, 9]; var y : bool; assume x <= x @ 2000000;");
  const Outcome outcome =
      run_shell("stcsp-query control m.csp --inputs x --engine explicit", {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 2) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("has to remember more than"));
}

}  // namespace
}  // namespace stcsp::testing
