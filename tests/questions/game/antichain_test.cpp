// Games on antichains: monotone and symmetric games, and games that miss by one constraint.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

// Two or three buffers that the inputs fill and the controller empties. Less is better in each, unless a flaw says no.
std::string random_buffers(Random& random, bool flawed) {
  const std::size_t count = 2 + random.below(2);
  const bool alike = random.percent(50);
  std::ostringstream text;
  text << "const N = " << count << "; var a[N] : bool; var x[N] : bool; " << random.one_of({"var", "local"})
       << " b[N] : [0, 5];\n";
  text << "sum (x) <= " << random.between(1, 2) << ";\n";
  std::string rule;
  for (std::size_t at = 0; at < count; ++at) {
    if (at == 0 || !alike) {
      const std::string gain =
          random.one_of({"a[i]", "2 * a[i]", "(a[i] and sum (a) eq 1)", "2 * (a[i] and sum (a) eq 1)"});
      const std::string loss = std::to_string(random.between(1, 3)) + " * x[i]";
      rule = "first b[i] == " + std::to_string(random.between(0, 2)) + "; next b[i] == ";
      if (random.percent(70)) {
        rule.append("max (0, b[i] + ").append(gain).append(" - ").append(loss).append(");");
      } else {
        rule.append("b[i] + ").append(gain).append(" - x[i];");
      }
      rule += " b[i] <= " + std::to_string(random.between(2, 5)) + ";";
      if (random.percent(20)) rule += " x[i] -> not next x[i];";
    }
    text << "forall i in " << at << ".." << at << " { " << rule << " }\n";
  }
  if (random.percent(30)) text << "sum (b) <= " << random.between(3, 8) << ";\n";
  if (flawed) {
    text << random.one_of({"b[0] != 1;", "x[0] -> b[0] ge 2;", "b[0] eq 0 -> not x[1];", "b[0] + b[1] != 3;",
                           "b[1] eq 2 -> x[1] eq a[0];", "b[0] lt b[1] -> x[0];"});
  }
  return text.str();
}

// Plays every input in each state that a play reaches, and keeps each play inside the automaton of the solutions.
void expect_wins(const Controller& controller, const Automaton& solutions, StateId state,
                 std::map<StateId, int>& visits) {
  if (visits[state]++ >= 2) return;
  const std::size_t inputs = controller.inputs().size();
  for (unsigned code = 0; code >> inputs == 0 && !::testing::Test::HasFailure(); ++code) {
    Letter letter(solutions.variables().size());
    for (std::size_t at = 0; at < inputs; ++at) letter[at] = code >> at & 1U;
    Controller after = controller;
    ASSERT_TRUE(after.step(std::span(letter).first(inputs), std::span(letter).subspan(inputs)));
    const std::optional<StateId> target = solutions.after(state, letter);
    ASSERT_TRUE(target) << ::testing::PrintToString(letter);
    expect_wins(after, solutions, target.value_or(0), visits);
  }
}

TEST(AntichainProperty, VerdictsAgreeWithTheSearchForAllNodesAndEachStrategyWins) {
  const char* const asked = std::getenv("STCSP_PROPERTY_MODELS");
  const std::uint64_t games = asked != nullptr ? std::stoull(asked) : 120;
  const Lowered at_once;
  std::map<std::string, std::uint64_t> seen;
  for (std::uint64_t seed = 0; seed < games && !HasFailure(); ++seed) {
    Random random(seed);
    const std::string text = random_buffers(random, seed % 2 == 1);
    const Game game{{"a"}, random.percent(25)};
    SCOPED_TRACE(text + (game.simultaneous ? "\nsimultaneous" : ""));
    const Model model = parse_model(text);
    const Automaton solutions = solve(model, {.threads = 1}).automaton;
    const bool won = control(solutions, game).has_value();
    ++seen[won ? "won" : "lost"];

    Options options{.threads = 1, .engine = Engine::Explicit};
    options.limits.tuning = &at_once;
    const ControlResult verdict = control(model, game, options, StrategyForm::Optional);
    ASSERT_EQ(verdict.controllable, won);
    seen["subsumed"] += verdict.statistics.subsumed != 0 ? 1 : 0;
    seen["symmetric"] += verdict.statistics.symmetric != 0 ? 1 : 0;
    const ControlResult result = control(model, game, options, StrategyForm::Any);
    ASSERT_EQ(result.controllable, won);
    seen["antichain"] += result.logic && result.logic->antichain_size() != 0 ? 1 : 0;
    std::map<StateId, int> visits;
    if (won) expect_wins(Controller(result), solutions, solutions.initial().value_or(0), visits);

    options.disabled_passes = {"subsumption", "symmetry"};
    const Statistics plain = control(model, game, options, StrategyForm::Optional).statistics;
    EXPECT_EQ(plain.subsumed + plain.symmetric, 0);
  }
  for (const auto& [kind, times] : seen)
    EXPECT_TRUE(HasFailure() || games < 100 || times > games / 20) << kind << ' ' << times;
}

// The game has 155 million nodes. The leader brakes and speeds up at random, and for long stretches.
TEST(AntichainGames, TheCompiledControllerOfAFineCruiseControlIsSmallAndKeepsItsGap) {
  const TemporaryFolder folder;
  folder.write("m.csp", R"(var lead_acc : [-4, 2]; var acc : [-3, 2];
    var v : [0, 175]; var lead : [0, 175]; var gap : [0, 5000];
    first v == 100; first lead == 100; first gap == 1500;
    next v == max (0, min (175, v + acc));
    next lead == max (0, min (175, lead + lead_acc));
    next gap == min (5000, gap + lead - v);
    gap >= 125 + 5 * v;)");
  folder.write("m.c", R"(#include "m.h"
static int clamp(int value, int most) { return value < 0 ? 0 : value > most ? most : value; }
int main(void) {
  int play, time;
  for (play = 0; play < 50; ++play) {
    controller_state state = controller_start();
    int v = 100, lead = 100, gap = 1500;
    for (time = 0; time < 200; ++time) {
      controller_inputs in;
      controller_outputs out;
      in.lead_acc = time < play ? time * play % 7 - 4 : -4;
      if (!controller_step(&state, &in, &out) || out.v != v || out.gap != gap || gap < 125 + 5 * v) return 1;
      gap = clamp(gap + lead - v, 5000);
      v = clamp(v + out.acc, 175);
      lead = clamp(lead + in.lead_acc, 175);
    }
  }
  return 0;
})");
  const Outcome outcome = run_shell(
      "stcsp-query control m.csp --inputs lead_acc --engine explicit --max-nodes 2000000 --stats s.json -o m.h && "
      "cc -std=c99 -Wall -Wextra -pedantic -Werror m.c && ./a.out",
      {.folder = folder.path()});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("with an antichain of"));
  EXPECT_THAT(read_file(folder.path("s.json")), ::testing::ContainsRegex(R"("subsumed": [1-9])"));
  EXPECT_LT(read_file(folder.path("m.h")).size(), 100'000);
}

}  // namespace
}  // namespace stcsp::testing
