// Long chains and long windows cost in proportion to their length.
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "harness/tuning.hpp"
#include "normalise/specialise.hpp"
#include "same_solutions.hpp"

namespace stcsp {
namespace {

detail::TransitionSystem system_of(const std::string& text, int length, detail::Budget& budget) {
  return detail::normalise(parse_model("const N = " + std::to_string(length) + ";" + text).data(), {}, budget);
}

// The terms that normalising makes, and their operands.
std::size_t size_of(const std::string& text, int length) {
  detail::Budget budget;
  const detail::Terms terms = system_of(text, length, budget).terms;
  std::size_t size = terms.size();
  for (std::size_t place = 0; place < terms.size(); ++place)
    size += terms.operands(static_cast<detail::Term>(place)).size();
  return size;
}

TEST(Growth, TheInputsOfEachLinkOfAChainAreFoundInLinearTime) {
  for (const std::string links : {"x[i] == (x[i - 1] + y) % 4;", "x[i - 1] == (x[i] + 1) % 4;"}) {
    const auto effort = [&](int length) {
      detail::Budget budget;
      detail::TransitionSystem system =
          system_of("var y : [0, 3]; var x[N] : [0, 3]; forall i in 1..N-1 {" + links + "}", length, budget);
      const detail::SpecialisedStep step = detail::specialise(system, detail::steady_times(system), budget);
      detail::LeafFinder leaves(system.terms, budget);
      for (const detail::Term value : step.inputs) EXPECT_LE(leaves(value, detail::Kind::Input).size(), 2U);
      return leaves.effort;
    };
    EXPECT_LT(effort(4000), 5 * effort(1000)) << links;
  }
}

TEST(Growth, AWindowOfPrevGivesTermsInProportionToItsLength) {
  for (const std::string window :
       {"sum (k in 0..N-1) (prev (x, k, 0)) <= 90 * N;", "sum (k in 0..N-1) (prev (a, k, 0)) <= 3;",
        "any (k in 0..N-1) (not prev (a, k, 0));", "sum (k in 0..N-1) (prev (x gt prev (x, 1, 0), k, 0)) <= 2;",
        "eventually all (k in 0..N-1) (prev (a, k, 0));"}) {
    const std::string text = "var x : [0, 100]; var a : bool;" + window;
    EXPECT_LT(size_of(text, 1800), 5 * size_of(text, 450)) << window;
  }
}

TEST(Growth, ALongLookBackHasANodeForEachLengthOfARun) {
  const Result result = solve(parse_model("var a : bool; any (k in 0..600) (not prev (a, k, 0));"), {.threads = 1});
  EXPECT_EQ(result.statistics.nodes, 601U);
  EXPECT_TRUE(fired(result.statistics, "debts"));
}

std::string random_window(property::Random& random) {
  std::string item = "prev (";
  item +=
      random.one_of({"a", "a", "x", "x gt prev (x, 1, 0)", "a and not b", "prev (a, 2, 1)", "next a", "a + first b"});
  item.append(", k, ").append(random.one_of({"0", "0", "1", "3", "-1"})).append(")");
  const std::string over = random.one_of({" (k in 0..3) (", " (k in 1..3) (", " (k in 2..4) ("});
  const std::string limit = std::to_string(random.between(1, 3));
  return random.one_of<std::string>({"sum" + over + item + ") le " + limit, "sum" + over + item + ") ge b + 1",
                                     "any" + over + "not " + item + ")", "all" + over + item + " le 1)",
                                     "max" + over + item + ") le x", "next (sum" + over + item + ")) ne " + limit,
                                     "(sum" + over + item + ")) @ 3 le " + limit});
}

TEST(Growth, OneTestOfTheTimeForEachPrevKeepsTheSolutions) {
  const testing::Lowered delays("normalise.longest-unrolled-delay");
  const testing::Lowered nests("normalise.most-flat-operands");
  int telling = 0;
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    property::Random random(seed);
    std::string text = "var a : [0, 1]; var b : [0, 1]; var x : [0, 2];";
    text += random.one_of({"", "", "", "b -> ", "1 until ", "a == 0 fby 0 fby 1 fby 1 fby 1 fby 0 fby 0 fby a;"});
    text.append(random_window(random)).append(";");
    Options options{.disabled_passes =
                        random.one_of<std::vector<std::string>>({{}, {"windows"}, {"windows"}, {"windows", "debts"}})};
    options.limits.tuning = seed % 4 == 0 ? &nests : &delays;
    telling += expect_same_solutions(text, options, {}).satisfiable ? 1 : 0;
  }
  EXPECT_GT(telling, 100);
}

TEST(Passes, AFormerNameStillSwitchesItsPassOff) {
  const Model model = parse_model("var x : [0, 999]; var y : [0, 3]; x + next y <= 7; x + 2 * y <= 500;");
  for (const auto& [name, former] : {std::pair{"clamp", "saturate"}, {"tighten", "bounds"}}) {
    EXPECT_TRUE(fired(solve(model).statistics, name)) << name;
    EXPECT_FALSE(fired(solve(model, {.disabled_passes = {former}}).statistics, name)) << name;
  }
}

}  // namespace
}  // namespace stcsp
