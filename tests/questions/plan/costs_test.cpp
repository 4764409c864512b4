// Cheapest plans, least means, finite runs and counts of values, against answers found another way.
#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

using Weights = std::vector<std::vector<Value>>;
constexpr Value kNoLink = -1;

Weights random_weights(property::Random& random, std::size_t size, std::size_t link_percent) {
  Weights weights(size, std::vector<Value>(size));
  for (std::vector<Value>& row : weights) {
    for (Value& weight : row) weight = random.percent(link_percent) ? random.between(0, 20) : kNoLink;
  }
  return weights;
}

// A walk from place 0 along the links, which pays for each.
std::string walk_text(const Weights& weights) {
  std::string text = "arr w : {";
  for (const std::vector<Value>& row : weights) {
    text += '{';
    for (const Value weight : row) text.append(std::to_string(weight)).append(",");
    text += "},";
  }
  return text + "}; const N = length (w); var at : [0, N - 1]; first at == 0; w[at][next at] >= 0;" +
         "minimize max (0, w[at][next at]);";
}

PlanCost cost_of_plan(const std::string& text) { return plan(parse_model(text)).cost.value_or(PlanCost{-1}); }

TEST(Costs, TheCheapestTourIsThatOfAllPermutations) {
  property::Random random(1);
  for (int round = 0; round < 5; ++round) {
    const Weights weights = random_weights(random, 7, 100);
    std::vector<std::size_t> order(7);
    std::iota(order.begin(), order.end(), 0);
    Value best = std::numeric_limits<Value>::max();
    do {
      Value total = 0;
      for (std::size_t i = 0; i < order.size(); ++i) total += weights[order[i]][order[(i + 1) % order.size()]];
      best = std::min(best, total);
    } while (std::next_permutation(order.begin() + 1, order.end()));
    EXPECT_EQ(cost_of_plan(walk_text(weights) + R"(local seen[N] : bool;
      forall i in 0..N-1 { seen[i] == (at eq i or prev (seen[i], 1, false)); }
      if all (seen) then next at eq 0 else (not seen[next at]);
      eventually all (seen) and at eq 0;)")
                  .total,
              best);
  }
}

// The cheapest closed walk of each length, through a place that can be reached. Its total is -1 if there is none.
PlanCost least_mean_by_powers(const Weights& weights) {
  const std::size_t size = weights.size();
  std::vector<bool> reached(size);
  reached[0] = true;
  Weights walks = weights;
  std::vector<Weights> powers;
  for (std::size_t length = 1; length <= size; ++length) {
    powers.push_back(walks);
    for (std::size_t from = 0; from < size; ++from) {
      reached[from] = reached[from] || powers.back()[0][from] != kNoLink;
      for (std::size_t to = 0; to < size; ++to) {
        walks[from][to] = kNoLink;
        for (std::size_t via = 0; via < size; ++via) {
          if (powers.back()[from][via] == kNoLink || weights[via][to] == kNoLink) continue;
          const Value total = powers.back()[from][via] + weights[via][to];
          if (walks[from][to] == kNoLink || total < walks[from][to]) walks[from][to] = total;
        }
      }
    }
  }
  PlanCost best{-1};
  for (std::size_t length = 1; length <= size; ++length) {
    for (std::size_t place = 0; place < size; ++place) {
      const Value total = powers[length - 1][place][place];
      if (!reached[place] || total == kNoLink) continue;
      if (best.total < 0 || total * static_cast<Value>(best.steps) < best.total * static_cast<Value>(length))
        best = {total, length};
    }
  }
  return best;
}

TEST(Costs, TheLeastMeanIsThatOfAllClosedWalks) {
  property::Random random(2);
  for (int round = 0; round < 60; ++round) {
    const Weights weights = random_weights(random, 16, random.one_of<std::size_t>({10, 15, 40}));
    const PlanCost expected = least_mean_by_powers(weights);
    const PlanCost found = cost_of_plan(walk_text(weights));
    EXPECT_EQ(found.total * static_cast<Value>(expected.steps), expected.total * static_cast<Value>(found.steps))
        << round;
  }
}

TEST(Costs, AddNoNodes) {
  const std::string rules =
      "var x : [0, 30]; var move : [-3, 3]; first x == 0; next x == x + move; eventually x eq 31;";
  const std::uint64_t nodes = solve(parse_model(rules)).statistics.nodes;
  for (const char* cost : {"minimize x * abs move;", "minimize abs (next x - x);"}) {
    EXPECT_LE(plan(parse_model(rules + cost)).statistics.nodes, nodes) << cost;
  }
}

TEST(Costs, CountOnlyTheTimesBeforeTheGoal) {
  const std::string climb = "var x : [0, 9]; first x == 0; next x == min (x + 1, 9);";
  EXPECT_EQ(cost_of_plan(climb + "eventually x eq 3; minimize 10 + x;").total, 33);
  EXPECT_EQ(cost_of_plan(climb + "eventually x eq 3; minimize next (x, 4);").total, 4 + 5 + 6);
  EXPECT_EQ(cost_of_plan(climb + "eventually next (x, 3) eq 5; minimize 10 + x;").total, 21);
  EXPECT_EQ(cost_of_plan(climb + "eventually x eq 0; minimize 7;").total, 0);
}

TEST(Costs, ACheapGoalWithNoWayOnDoesNotCount) {
  EXPECT_EQ(cost_of_plan("var x : [0, 3]; first x == 0; next x >= x; x eq 1 -> next x eq 0; eventually x gt 0;"
                         "minimize next x;")
                .total,
            2);
}

TEST(Costs, AHostFunctionMayBeNegativeWhereItsOperandsAreNot) {
  const auto cost_with = [](const std::string& constraints) {
    Model model = parse_model("var x : bool; var t : [0, 3]; first t == 0; next t == min (t + 1, 3);" + constraints);
    model.minimize(function({model.variable("x")}, {-5, 5}, [](std::span<const Value> x) { return 5 - 10 * x[0]; }));
    return plan(model).cost.value_or(PlanCost{}).total;
  };
  EXPECT_EQ(cost_with(""), -5);
  EXPECT_EQ(cost_with("eventually t eq 3;"), -15);
  EXPECT_EQ(cost_with("eventually t eq 3; x == 1;"), -15);
}

TEST(Costs, ARecurringGoalNeedsAnUntil) {
  const std::string rules = "var x : [0, 3]; first x == 0; always eventually x eq 2; minimize 1 + next x;";
  EXPECT_THROW(plan(parse_model(rules)), InputError);
  const Model model = parse_model(rules + "eventually x eq 3;");
  const Witness best = plan(model);
  EXPECT_EQ(best.cost.value_or(PlanCost()).total, 4);
  EXPECT_EQ(check(solve(model).automaton, best.trace.value_or(Trace())).verdict, Verdict::Solution);
}

TEST(Costs, ATotalPast64BitsIsRefused) {
  const std::string rules = "var x : [0, 2]; first x == 0; next x == (x + 1) % 3; minimize 0x7000000000000000 + x;";
  EXPECT_THROW(plan(parse_model(rules)), InputError);
  EXPECT_THROW(plan(parse_model(rules + "eventually x eq 2;")), InputError);
  EXPECT_EQ(cost_of_plan(rules + "eventually x eq 1;").text(), "8070450532247928832");
}

TEST(Costs, AMeanIsWrittenAsAWholeNumberWhereItIsOne) {
  EXPECT_EQ((PlanCost{13, 4}.text()), "3.25");
  EXPECT_EQ((PlanCost{12, 4}.text()), "3");
}

TEST(FiniteRuns, LeaveOutTheConstraintsThatReadPastTheGoal) {
  const auto time = [](const std::string& text) {
    return finite_goal_time(parse_model("var x : [0, 5]; first x == 0;" + text));
  };
  EXPECT_EQ(time("next x == x + 1; eventually x eq 5;"), 5U);
  EXPECT_EQ(time("x == 0 fby (x + 1); eventually x eq 5;"), 5U);
  EXPECT_EQ(time("next x > x; eventually x eq 2; eventually x eq 4;"), 2U);
  EXPECT_EQ(time("next x == x + 1; eventually next x eq 5;"), 4U);
  EXPECT_EQ(time("next (x, 2) == x + 2; x @ 1 == 1; x @ 9 == 0; eventually x eq 5;"), 5U);
  EXPECT_EQ(time("local age : [0, 2]; age == 0 fby (age + 1); next x <= x + 1; eventually x eq 2;"), 2U);
  EXPECT_EQ(time("next x == x + 2; eventually x eq 5;"), std::nullopt);
  EXPECT_EQ(time("next x == x + 1; x != 5; eventually x eq 5;"), std::nullopt);
  EXPECT_EQ(time("next x == x + 1; x lt 3 until x eq 5;"), std::nullopt);
  EXPECT_EQ(time("next x == x + 1;"), std::nullopt);
}

TEST(CountValues, AgreesWithListingTheLetters) {
  property::Random random(3);
  for (int round = 0; round < 30; ++round) {
    std::string text = "var a : [0, 5]; var p[2] : [-2, 3]; var phase : [0, 3]; phase == 0 fby ((phase + 1) % 4);";
    std::set<Letter> all;
    std::set<Letter> pairs;
    for (int phase = 0; phase < 4; ++phase) {
      std::vector<Range> box;
      for (const std::string name : {"a", "p[0]", "p[1]"}) {
        const Value low = random.between(0, 3);
        box.push_back({low, random.between(low, 3)});
        text.append("phase eq ").append(std::to_string(phase)).append(" -> ").append(name).append(" ge ");
        text.append(std::to_string(low))
            .append(" and ")
            .append(name)
            .append(" le ")
            .append(std::to_string(box.back().max))
            .append(";");
      }
      for (Value point = 0; point < 64; ++point) {
        const Letter letter{point % 4, point / 4 % 4, point / 16};
        if (!box[0].contains(letter[0]) || !box[1].contains(letter[1]) || !box[2].contains(letter[2])) continue;
        all.insert(letter);
        pairs.insert({letter[1], letter[2]});
      }
    }
    const Automaton automaton = solve(parse_model(text)).automaton;
    EXPECT_EQ(count_values(automaton, {"p", "a", "p[0]"}), std::to_string(all.size())) << text;
    EXPECT_EQ(count_values(automaton, {"p"}), std::to_string(pairs.size())) << text;
  }
}

TEST(CountValues, IsExactPast64BitsAndZeroWithNoSolution) {
  const std::string wide = "var x[2] : [-0x8000000000000000, 0x7FFFFFFFFFFFFFFF];";
  EXPECT_EQ(count_values(solve(parse_model(wide)).automaton, {"x"}), "340282366920938463463374607431768211456");
  EXPECT_EQ(count_values(solve(parse_model(wide + "false;")).automaton, {"x"}), "0");
  EXPECT_THROW(count_values(solve(parse_model(wide)).automaton, {"y"}), InputError);
}

}  // namespace
}  // namespace stcsp
