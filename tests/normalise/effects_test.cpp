// Effects and frame axioms become definitions, and keep their solutions even where they are incomplete or
// contradictory.
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "harness/tuning.hpp"
#include "same_solutions.hpp"

namespace stcsp {
namespace {

class RandomTask {
 public:
  explicit RandomTask(std::uint64_t seed) : random_(seed) {}

  std::string text() {
    const bool as_alternatives = random_.percent(25);
    const bool complete = as_alternatives || random_.percent(25);
    std::string all = "var op : [-1, 4]; var a : [0, 2]; var b : [0, 1]; var c : [0, 2]; first a == 0;\n";
    for (int op = -1; op <= 4; ++op) {
      const std::string selected = "op eq " + std::to_string(op);
      all.append(selected).append(as_alternatives ? " and " : " -> ").append(random_.percent(60) ? test() : "1");
      for (std::size_t variable = 0; variable < kVariables; ++variable) add_effect(all, variable, selected, complete);
      all += as_alternatives && op < 4 ? " or\n" : ";\n";
    }
    for (std::size_t variable = 0; variable < kVariables && !complete; ++variable) {
      const std::string x = name(variable);
      if (variable == 1 && random_.percent(50)) {
        all.append("b and not next b -> ").append(causes_[1]).append("; next b and not b -> ");
      } else {
        all.append("next ").append(x).append(" ne ").append(x).append(" -> ");
      }
      all.append(causes_[variable]).append(";\n");
    }
    if (random_.percent(20)) all += "op eq 1 or op eq 3 or next a ne next c;\n";
    if (random_.percent(10)) all += "op eq 0 or op eq 2 or op eq 4 or op eq -1 or next b eq b and op eq 9;\n";
    if (random_.percent(40)) all.append("eventually ").append(test()).append(";\n");
    return all;
  }

 private:
  static constexpr std::size_t kVariables = 3;
  static std::string name(std::size_t variable) { return {static_cast<char>('a' + variable)}; }

  std::string test() {
    std::string text = name(random_.below(kVariables));
    text += random_.one_of({" eq ", " ne ", " le "});
    return text + std::to_string(random_.below(2));
  }

  void add_effect(std::string& all, std::size_t variable, const std::string& selected, bool complete) {
    const std::string x = name(variable);
    if (random_.percent(55)) {
      if (complete && random_.percent(97)) all.append(" and next ").append(x).append(" eq ").append(x);
      if (random_.percent(3)) causes_[variable].append(" or ").append(selected);
      return;
    }
    const std::string condition = random_.percent(25) ? test() : "1";
    all.append(" and (not (")
        .append(condition)
        .append(") or next ")
        .append(x)
        .append(random_.percent(95) ? " eq " : " ge ");
    all.append(random_.one_of<std::string>({"0", "1", "1", x + " + 1", "c", "1 - b"})).append(")");
    if (complete)
      all.append(" and (").append(condition).append(" or next ").append(x).append(" eq ").append(x).append(")");
    if (random_.percent(95))
      causes_[variable].append(" or ").append(selected).append(" and ").append(random_.percent(90) ? condition
                                                                                                   : test());
  }

  property::Random random_;
  std::vector<std::string> causes_ = std::vector<std::string>(kVariables, "0");
};

TEST(Effects, RandomTasksKeepTheirSolutions) {
  constexpr int kTasks = 300;
  const testing::Lowered tuning("normalise.fewest-effect");
  Options lowered;
  lowered.limits.tuning = &tuning;
  int telling = 0;
  for (int seed = 0; seed < kTasks && !HasFailure(); ++seed) {
    const Result result = expect_same_solutions(RandomTask(seed).text(), lowered, {.disabled_passes = {"effects"}});
    telling += result.satisfiable && fired(result.statistics, "effects") ? 1 : 0;
  }
  EXPECT_GT(telling, kTasks / 2);
}

TEST(Effects, AFrameAxiomCostsNoNode) {
  const Model model = parse_model(R"(
var op : [0, 99]; var a : [0, 49]; var b : [0, 49]; first a == 0; first b == 0;
forall i in 0..49 { op eq i -> a eq i and next a eq (i + 1) % 50;  op eq 50 + i -> b eq i and next b eq (i + 1) % 50; }
next a ne a -> op lt 50;  next b ne b -> op ge 50;
)");
  const Statistics statistics = solve(model, {.threads = 1}).statistics;
  EXPECT_EQ(statistics.nodes, 50U * 50U + 1U);
  EXPECT_TRUE(fired(statistics, "moves"));
}

// Each chain is too sparse for an array, and a bisection would hide the moves.
TEST(Effects, SparseChainsOverASelectorStillGiveMoves) {
  std::string text =
      "var op : [0, 999]; var s[10] : [0, 9]; forall i in 0..9 { first s[i] == 0; }\n"
      "forall k in 0..999 { op eq k -> s[k % 10] eq k / 100 and s[(k + 1) % 10] eq 0; }\n"
      "forall i in 0..9 { next s[i] ==";
  for (int link = 0; link < 10; ++link) {
    text.append(" if op eq i + ")
        .append(std::to_string(100 * link))
        .append(" then ")
        .append(std::to_string(link % 2 == 0 ? 1 : 0))
        .append(" else");
  }
  EXPECT_TRUE(fired(expect_same_solutions(text + " s[i]; }", {}, {.disabled_passes = {"moves"}}).statistics, "moves"));
}

}  // namespace
}  // namespace stcsp
