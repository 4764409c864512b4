#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>
#include <thread>
#include <utility>

#include "harness/tuning.hpp"
#include "random_queries.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using property::Random;

std::size_t priced_times(const PlanQuery& query) {
  std::size_t times = 0;
  for (const Prices& prices : query.prices) {
    const Range values = prices.values.value_or(Range());
    times = std::max(times, prices.rows.size() / static_cast<std::size_t>(values.max - values.min + 1));
  }
  return times;
}

// All solution prefixes of a length that begin with `rows`.
void for_each_prefix(const Automaton& solutions, std::optional<StateId> state, Rows& rows, std::size_t time,
                     std::size_t length, const std::function<void(const Rows&)>& visit) {
  if (!state) return;
  if (time == length) return visit(rows);
  if (time < rows.size())
    return for_each_prefix(solutions, solutions.after(*state, rows[time]), rows, time + 1, length, visit);
  for (Value letter = 0; letter < 6; ++letter) {
    rows.push_back({letter / 2, letter % 2});
    for_each_prefix(solutions, solutions.after(*state, rows.back()), rows, time + 1, length, visit);
    rows.pop_back();
  }
}

// A cost, negated if it is maximised, and a goal time.
using Score = std::pair<Value, std::int64_t>;

// What the definitions say of a run whose plan starts at time `start`: its score, and the rows that tell it apart.
std::pair<Score, Rows> judge(const RandomModel& model, const PlanQuery& query, const Rows& rows, std::size_t start) {
  std::size_t goal_time = model.goals.empty() ? start + priced_times(query) : 0;
  for (const Formula& goal : model.goals) {
    std::size_t time = 0;
    while (goal.value(rows, time) == 0) ++time;
    goal_time = std::max(goal_time, time);
  }
  Value cost = 0;
  for (std::size_t time = start; time < goal_time; ++time) {
    cost += price_of(query, rows[time], time - start) + (model.cost ? model.cost->value(rows, time) : 0);
  }
  const std::size_t end = std::max(start, goal_time + (model.goals.empty() ? 0 : 1));
  return {{model.maximized ? -cost : cost, std::max(goal_time, start) - start},
          Rows(rows.begin() + static_cast<std::ptrdiff_t>(start), rows.begin() + static_cast<std::ptrdiff_t>(end))};
}

bool is_below(const RandomModel& model, const PlanQuery& query, Score score) {
  if (!query.below) return true;
  const Value tenths = 10 * (model.cost || !query.prices.empty() ? score.first : score.second);
  return tenths < (model.maximized ? -query.below->scaled : query.below->scaled);
}

TEST(SolverProperty, TheBestPlansAreThoseOfBruteForce) {
  constexpr std::size_t kDeadline = 3;
  constexpr std::size_t kLength = kDeadline + kLookAhead + 1;
  std::size_t ranked = 0;
  for_each_query_seed(100, [&](Random& random) {
    const RandomModel drawn(random);
    if (drawn.goals.empty() && drawn.cost) return;
    const std::string text = drawn.constraints(kDeadline) + drawn.objective();
    SCOPED_TRACE(text);
    const Model model = parse_model(text);
    const Automaton solutions = solve(model).automaton;
    const LoweredAtRandom tuning(random.bits());
    const Solver solver(model, {.search = {.limits = {.tuning = &tuning}}});
    for (int call = 0; call < 3; ++call) {
      Rows history = random_history(random, solutions, 4);
      const std::size_t start = random.percent(50) ? random.below(history.size() + 1) : 0;
      Monitor monitor = solver.monitor();
      for (std::size_t time = 0; time < start; ++time) monitor.feed(history[time]);
      PlanQuery query = random_query(random, drawn, kLength - start);
      query.after.assign(history.begin() + static_cast<std::ptrdiff_t>(start), history.end());
      if (start != 0 || random.percent(20)) query.from = &monitor;
      const auto rest = [&](const Rows& rows) {
        return Rows(rows.begin() + static_cast<std::ptrdiff_t>(start), rows.end());
      };

      std::map<Rows, Score> all;
      for_each_prefix(solutions, solutions.initial(), history, 0, kLength, [&](const Rows& rows) {
        if (!keeps_restrictions(query, rest(rows))) return;
        const auto [score, telling] = judge(drawn, query, rows, start);
        if (!is_below(drawn, query, score)) return;
        Score& known = all.try_emplace(telling, score).first->second;
        known = std::min(known, score);
      });
      std::vector<Score> expected;
      expected.reserve(all.size());
      for (const auto& [rows, score] : all) expected.push_back(score);
      std::ranges::sort(expected);
      const std::size_t count = drawn.goals.empty() && query.prices.empty() ? 1 : random.one_of({1U, 5U, 40U});
      expected.resize(std::min(count, expected.size()));

      std::vector<Score> found;
      std::set<Rows> distinct;
      for (const Witness& plan : solver.plans(count, query, {.tuning = &tuning})) {
        Trace whole = plan.trace.value_or(Trace());
        whole.stem.insert(whole.stem.begin(), history.begin(), history.begin() + static_cast<std::ptrdiff_t>(start));
        const Rows rows = first_rows(whole, kLength);
        ASSERT_EQ(check(solutions, whole).verdict, Verdict::Solution);
        ASSERT_EQ(first_rows(whole, history.size()), history);
        ASSERT_TRUE(keeps_restrictions(query, rest(rows)));
        const auto [score, telling] = judge(drawn, query, rows, start);
        ASSERT_EQ(plan.cost.value_or(PlanCost()).total, drawn.maximized ? -score.first : score.first);
        ASSERT_EQ(plan.goal_time, drawn.goals.empty() ? std::nullopt : std::optional<std::uint64_t>(score.second));
        ASSERT_TRUE(distinct.insert(telling).second);
        found.push_back(score);
      }
      ASSERT_EQ(found, expected) << "from time " << start;
      ranked += found.size() > 1 ? 1 : 0;
    }
  });
  EXPECT_GT(ranked, 0U);
}

// The model with the query written into it, all but its `below`.
Model stating_the_same(const RandomModel& drawn, const PlanQuery& query) {
  std::string text = drawn.constraints();
  const auto read = [](std::size_t variable, std::size_t time) {
    return (variable == 0 ? "(x @ " : "(y @ ") + std::to_string(time) + ")";
  };
  for (std::size_t time = 0; time < query.after.size(); ++time) {
    for (const std::size_t variable : {0U, 1U})
      text += read(variable, time) + " == " + std::to_string(query.after[time][variable]) + ";\n";
  }
  for (const Restriction& one : query.restrictions) {
    const std::string value = read(one.variable, one.time);
    text.append(one.excluded ? "not (" : "(").append(value + " ge " + std::to_string(one.values.min));
    text.append(" and " + value + " le " + std::to_string(one.values.max) + ");\n");
  }
  if (query.prices.empty()) return parse_model(text + drawn.objective());
  const std::size_t times = priced_times(query);
  text += "local day : [0, " + std::to_string(times) + "]; day == 0 fby min (day + 1, " + std::to_string(times) +
          ");\narr price : {";
  for (std::size_t cell = 0; cell < 6 * (times + 1); ++cell) {
    const auto letter = static_cast<Value>(cell % 6);
    text.append(cell == 0 ? "" : ", ").append(std::to_string(price_of(query, {letter / 2, letter % 2}, cell / 6)));
  }
  text += drawn.goals.empty() ? "};\neventually day eq " + std::to_string(times) + ";\n" : "};\n";
  text += drawn.maximized ? "maximize " : "minimize ";
  return parse_model(text + "price[6 * day + 2 * x + y] + " + (drawn.cost ? drawn.cost->text : "0") + ";");
}

// The answer in words, without the trace.
std::string outcome_of(const std::function<Witness()>& ask, bool has_goal) {
  try {
    const Witness plan = ask();
    if (!plan.trace) return "none";
    return (plan.cost ? plan.cost->text() : "") + " at " + std::to_string(has_goal ? plan.goal_time.value_or(0) : 0);
  } catch (const InputError& error) {
    return std::string(error.what()).find("unbounded") != std::string::npos ? "unbounded" : error.what();
  }
}

TEST(SolverProperty, EachCallAgreesWithAFreshModel) {
  const Lowered early_bounds("reuse.");
  std::size_t plans = 0;
  for_each_query_seed(100, [&](Random& random) {
    const RandomModel drawn(random);
    SCOPED_TRACE(drawn.constraints() + drawn.objective());
    const Model model = parse_model(drawn.constraints() + drawn.objective());
    const Automaton solutions = solve(model).automaton;
    const Solver solver(model, {.search = {.prefix = random.one_of({1U, 1U, 2U})}});
    for (int call = 0; call < 3; ++call) {
      PlanQuery query = random_query(random, drawn, 8);
      query.after = random_history(random, solutions, 6);
      query.below.reset();
      const Model fresh = stating_the_same(drawn, query);
      const bool has_goal = !drawn.goals.empty();
      const std::string expected = outcome_of([&] { return plan(fresh); }, has_goal);
      ASSERT_EQ(outcome_of([&] { return solver.plan(query); }, has_goal), expected);
      ASSERT_EQ(outcome_of([&] { return solver.plan(query, {.tuning = &early_bounds}); }, has_goal), expected);
      if (expected == "none" || expected == "unbounded") continue;
      ASSERT_EQ(check(fresh, solver.plan(query).trace.value_or(Trace())).verdict, Verdict::Solution);
      ++plans;
    }
  });
  EXPECT_GT(plans, 0U);
}

TEST(ConcurrentSolver, NoAnswerDependsOnOtherCallsOrOnWhatIsKept) {
  for_each_query_seed(20, [&](Random& random) {
    const RandomModel drawn(random);
    const Model model = parse_model(drawn.constraints(5) + drawn.objective());
    const Automaton solutions = solve(model).automaton;
    std::vector<PlanQuery> queries(8);
    for (PlanQuery& query : queries) {
      query = random_query(random, drawn, 8);
      query.after = random_history(random, solutions, 3);
    }
    const LoweredAtRandom tuning(random.bits());
    const auto ask = [&](const Solver& solver, std::size_t index) {
      PlanQuery query = queries[index];
      Monitor monitor = solver.monitor();
      if (index % 2 == 1) {
        for (const Letter& row : std::exchange(query.after, {})) monitor.feed(row);
        query.from = &monitor;
      }
      std::vector<std::optional<Trace>> traces;
      for (const Witness& plan : solver.plans(drawn.goals.empty() ? 1 : 3, query, {.tuning = &tuning}))
        traces.push_back(plan.trace);
      return traces;
    };
    std::vector<std::vector<std::optional<Trace>>> alone(queries.size());
    const Solver forgetful(model, {.cache_bytes = 0});
    for (std::size_t index = 0; index < queries.size(); ++index) alone[index] = ask(forgetful, index);

    const Solver shared(model, {.cache_bytes = random.one_of({4'000U, 1'000'000U})});
    std::vector<std::jthread> threads;
    for (const std::size_t stride : {1U, 3U, 5U, 7U}) {
      threads.emplace_back([&, stride] {
        for (std::size_t turn = 1; turn <= 2 * queries.size(); ++turn) {
          const std::size_t index = turn * stride % queries.size();
          EXPECT_EQ(ask(shared, index), alone[index]);
        }
      });
    }
  });
}

}  // namespace
}  // namespace stcsp::testing
