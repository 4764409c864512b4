// Times the calls of a host that asks one compiled model again and again, and prints the nanoseconds of each.
// usage: bench-pricing [CALLS]
//
// Column generation asks for one nurse's cheapest 28 days under new prices. Beside the solver stands the dynamic
// program that a host would write over the smallest automaton, and both must find the same costs. A robot asks for the
// rest of its plan after a short and a long past. The last calls are those that bench/python makes from Python.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <random>
#include <stcsp/stcsp.hpp>
#include <string>
#include <vector>

namespace {

using stcsp::PlanQuery;
using stcsp::Value;

constexpr std::size_t kDays = 28;
constexpr std::size_t kShifts = 4;
constexpr Value kFar = Value{1} << 50;

constexpr const char* kRules = R"(
  enum Shift {OFF, EARLY, LATE, NIGHT};
  var shift : Shift;
  sum (k in 0..6) (next (shift ne OFF, k)) <= 5;
  sum (k in 0..3) (next (shift eq NIGHT, k)) <= 3;
  shift eq NIGHT -> next shift eq NIGHT or next shift eq OFF;
  shift eq LATE -> next shift ne EARLY;
  shift ne OFF and next shift eq OFF -> next (shift, 2) eq OFF;
)";

// Prints the median of five rounds, after one that warms up. Returns the sum of one round's answers.
template <class Call>
Value time_calls(const std::string& name, std::size_t calls, const Call& call) {
  std::vector<std::chrono::nanoseconds> rounds(6);
  Value total = 0;
  for (std::chrono::nanoseconds& round : rounds) {
    const auto start = std::chrono::steady_clock::now();
    total = 0;
    for (std::size_t index = 0; index < calls; ++index) total += static_cast<Value>(call(index));
    round = std::chrono::steady_clock::now() - start;
  }
  std::sort(rounds.begin() + 1, rounds.end());
  std::cout << (rounds[3] / calls).count() << " ns " << name << '\n';
  return total;
}

class ProgramByHand {
 public:
  explicit ProgramByHand(const stcsp::Automaton& automaton)
      : states_(automaton.state_count()), initial_(automaton.initial().value_or(0)) {
    for (stcsp::StateId from = 0; from < states_; ++from) {
      for (const stcsp::Edge& edge : automaton.edges(from)) {
        for (Value shift = edge.values[0].min; shift <= edge.values[0].max; ++shift) {
          arcs_.push_back({from, edge.to, static_cast<std::size_t>(shift)});
        }
      }
    }
  }

  // It finds the cost alone, and no roster. A forbidden shift has the price kFar.
  [[nodiscard]] Value cheapest(const std::vector<Value>& prices) const {
    std::vector<Value> cost(states_, kFar);
    std::vector<Value> after;
    cost[initial_] = 0;
    for (std::size_t day = 0; day < kDays; ++day) {
      after.assign(cost.size(), kFar);
      for (const Arc& arc : arcs_)
        after[arc.to] = std::min(after[arc.to], cost[arc.from] + prices[day * kShifts + arc.shift]);
      cost.swap(after);
    }
    return std::ranges::min(cost);
  }

 private:
  struct Arc {
    stcsp::StateId from;
    stcsp::StateId to;
    std::size_t shift;
  };
  std::size_t states_;
  stcsp::StateId initial_;
  std::vector<Arc> arcs_;
};

void time_pricing(std::size_t restrictions, std::size_t calls) {
  std::mt19937 random(1);
  std::vector<PlanQuery> queries(calls);
  std::vector<std::vector<Value>> prices(calls, std::vector<Value>(kDays * kShifts));
  for (std::size_t call = 0; call < calls; ++call) {
    for (Value& price : prices[call]) price = static_cast<Value>(random() % 1000);
    queries[call].prices.push_back({0, prices[call]});
    for (std::size_t count = 0; count < restrictions; ++count) {
      const std::size_t day = random() % kDays;
      const std::size_t shift = 1 + random() % (kShifts - 1);
      queries[call].restrictions.push_back({day, 0, {static_cast<Value>(shift), static_cast<Value>(shift)}, true});
      prices[call][day * kShifts + shift] = kFar;
    }
  }
  const stcsp::Model rules = stcsp::parse_model(kRules);
  stcsp::Model month = rules;
  const stcsp::Expr day = month.local("day", 0, kDays);
  month.post(day == fby(0, min(day + 1, kDays)));
  month.post(eventually(day == kDays));
  const stcsp::Automaton automaton = minimize(solve(rules).automaton);

  const ProgramByHand program(automaton);
  const std::string with = " with " + std::to_string(restrictions) + " restrictions";
  const Value by_hand =
      time_calls("by hand" + with, calls, [&](std::size_t call) { return program.cheapest(prices[call]); });
  const auto compare = [&](const char* name, const stcsp::Solver& solver) {
    const auto cheapest = [&](std::size_t call) {
      return solver.plan(queries[call]).cost.value_or(stcsp::PlanCost()).total;
    };
    if (time_calls(name + with, calls, cheapest) != by_hand)
      throw stcsp::Error("the solver and the program by hand disagree");
  };
  compare("the rules", stcsp::Solver(rules));
  compare("the rules and a goal on day 28", stcsp::Solver(month));
  compare("the smallest automaton", stcsp::Solver(automaton));
}

void time_replanning(std::uint64_t past, std::size_t calls) {
  const stcsp::Solver solver(
      stcsp::parse_model("var x : [0, 99]; first x == 0; abs (next x - x) == 1; eventually x eq 50;"));
  stcsp::Monitor monitor = solver.monitor();
  for (std::uint64_t time = 0; time < past; ++time) monitor.feed(stcsp::Letter{static_cast<Value>(time % 2)});
  const Value total = time_calls("after " + std::to_string(past) + " steps", calls,
                                 [&](std::size_t) { return solver.plan({.from = &monitor}).goal_time.value_or(0); });
  if (total != 48 * static_cast<Value>(calls)) throw stcsp::Error("the robot's plan has the wrong length");
}

void time_small_calls(std::size_t calls) {
  const stcsp::Model model =
      stcsp::parse_model("var x : [0, 9]; first x == 0; abs (next x - x) == 1; eventually x eq 4;");
  const stcsp::Solver solver(model);
  const stcsp::Automaton automaton = solve(model).automaton;
  time_calls("model.plan", calls, [&](std::size_t) { return plan(model).goal_time.value_or(0); });
  time_calls("solver.plan", calls, [&](std::size_t) { return solver.plan().goal_time.value_or(0); });
  time_calls("solver.plan after rows", calls, [&](std::size_t) {
    return solver.plan({.after = {{0}, {1}, {0}}}).goal_time.value_or(0);
  });
  time_calls("solver.plan with prices", calls, [&](std::size_t) {
    return solver.plan({.prices = {{0, std::vector<Value>(50, 1)}}}).goal_time.value_or(0);
  });
  time_calls("automaton.count", calls, [&](std::size_t) { return count(automaton, {.length = 6}).size(); });
}

}  // namespace

int main(int argc, char** argv) try {
  const std::size_t calls = argc > 1 ? std::max(1UL, std::stoul(argv[1])) : 2000;
  time_pricing(0, calls);
  time_pricing(10, calls);
  time_replanning(10, calls);
  time_replanning(100'000, calls);
  time_small_calls(calls);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
