#include "random_queries.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

namespace stcsp::testing {
namespace {

using property::Random;

Formula random_read(Random& random) {
  const std::size_t variable = random.below(2);
  const std::string name = variable == 0 ? "x" : "y";
  switch (random.below(8)) {
    case 0:
      return {"(next " + name + ")", [=](const Rows& rows, std::size_t time) { return rows[time + 1][variable]; }};
    case 1:
      return {"next (" + name + ", 2)", [=](const Rows& rows, std::size_t time) { return rows[time + 2][variable]; }};
    case 2:
      return {"(0 fby " + name + ")",
              [=](const Rows& rows, std::size_t time) { return time == 0 ? 0 : rows[time - 1][variable]; }};
    case 3:
      return {"(" + name + " @ 2)", [=](const Rows& rows, std::size_t) { return rows[2][variable]; }};
    default:
      return {name, [=](const Rows& rows, std::size_t time) { return rows[time][variable]; }};
  }
}

// a + factor * b + constant
Formula random_sum(Random& random, Value least) {
  const Formula a = random_read(random);
  const Formula b = random_read(random);
  const Value factor = random.between(least, 2);
  const Value constant = random.between(least, 1);
  return {"(" + a.text + " + (" + std::to_string(factor) + ") * " + b.text + " + (" + std::to_string(constant) + "))",
          [=](const Rows& rows, std::size_t time) {
            return a.value(rows, time) + factor * b.value(rows, time) + constant;
          }};
}

Formula random_goal(Random& random) {
  const Formula sum = random_sum(random, 0);
  const Value wanted = random.between(1, 3);
  return {sum.text + " eq " + std::to_string(wanted),
          [=](const Rows& rows, std::size_t time) -> Value { return sum.value(rows, time) == wanted ? 1 : 0; }};
}

}  // namespace

RandomModel::RandomModel(Random& random) : rules("var x : [0, 2]; var y : [0, 1];\n") {
  for (const char* rule : {"first x == 0;", "abs (next x - x) <= 1;", "next x != x;", "y + next y + next (y, 2) <= 2;",
                           "x eq 2 -> next y;", "first y == 0;", "x != y @ 3 + 1 or y;", "next x >= x - y;",
                           "always eventually y;", "next x == (x + y) % 3;"}) {
    if (random.percent(25)) rules.append(rule).append("\n");
  }
  for (auto count = random.one_of({0, 1, 1, 1, 1, 2}); count > 0; --count) goals.push_back(random_goal(random));
  if (random.percent(40) || (goals.empty() && rules.find("always") != std::string::npos)) return;
  cost = random_sum(random, random.percent(30) ? -2 : 0);
  maximized = random.percent(15);
}

std::string RandomModel::constraints(std::optional<std::size_t> deadline) const {
  std::string text = rules;
  if (deadline) text += "local age : [0, 9]; age == 0 fby min (age + 1, " + std::to_string(*deadline) + ");\n";
  for (const Formula& goal : goals) {
    text += (deadline ? "age lt " + std::to_string(*deadline) + " until " : "eventually ") + goal.text + ";\n";
  }
  return text;
}

std::string RandomModel::objective() const {
  return cost ? (maximized ? "maximize " : "minimize ") + cost->text + ";\n" : "";
}

PlanQuery random_query(Random& random, const RandomModel& model, std::size_t times) {
  PlanQuery query;
  for (auto count = random.one_of({0, 0, 1, 2, 4}); count > 0; --count) {
    const Value least = random.between(0, 1);
    query.restrictions.push_back(
        {random.below(times), random.below(2), {least, least + random.between(0, 1)}, random.percent(40)});
  }
  for (std::size_t variable = 0; variable < 2 && !(model.goals.empty() && model.cost); ++variable) {
    if (random.percent(55)) continue;
    const Range values{random.between(-1, 1), random.between(1, 2)};
    Prices& prices = query.prices.emplace_back(Prices{variable, {}, values});
    prices.rows.resize((1 + random.below(times)) * static_cast<std::size_t>(values.max - values.min + 1));
    for (Value& price : prices.rows) price = random.between(-4, 5);
  }
  if (random.percent(25) && (model.cost || !model.goals.empty() || !query.prices.empty())) {
    query.below = Decimal{random.between(-4, 10) * 5, 1};
  }
  return query;
}

Rows random_history(Random& random, const Automaton& solutions, std::size_t most) {
  Rows rows;
  std::optional<StateId> state = solutions.initial();
  for (std::size_t left = random.below(most + 1); left > 0 && state; --left) {
    const Edge edge = random.pick(solutions.edges(*state));
    rows.push_back({random.between(edge.values[0].min, edge.values[0].max),
                    random.between(edge.values[1].min, edge.values[1].max)});
    if (random.percent(3)) rows.back()[0] = random.between(0, 3);
    state = edge.to;
  }
  return rows;
}

Value price_of(const PlanQuery& query, const Letter& row, std::size_t time) {
  Value sum = 0;
  for (const Prices& prices : query.prices) {
    const Range values = prices.values.value_or(Range());
    const auto cell = static_cast<std::size_t>(static_cast<Value>(time) * (values.max - values.min + 1) +
                                               row[prices.variable] - values.min);
    if (values.contains(row[prices.variable]) && cell < prices.rows.size()) sum += prices.rows[cell];
  }
  return sum;
}

bool keeps_restrictions(const PlanQuery& query, const Rows& rows) {
  return std::ranges::all_of(query.restrictions, [&](const Restriction& one) {
    return one.values.contains(rows.at(one.time)[one.variable]) != one.excluded;
  });
}

Rows first_rows(const Trace& trace, std::size_t count) {
  Rows rows = trace.stem;
  for (std::size_t row = 0; rows.size() < count; ++row) rows.push_back(trace.loop.at(row % trace.loop.size()));
  rows.resize(count);
  return rows;
}

void for_each_query_seed(std::uint64_t usual, const std::function<void(Random&)>& check) {
  const auto setting = [](const char* name, std::uint64_t otherwise) -> std::uint64_t {
    const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no other thread runs yet
    return text != nullptr ? std::stoull(text) : otherwise;
  };
  const std::uint64_t first = setting("STCSP_PROPERTY_SEED", 1);
  const std::uint64_t end = first + setting("STCSP_PROPERTY_MODELS", STCSP_SANITIZED ? usual / 4 : usual);
  for (std::uint64_t seed = first; seed < end && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    check(random);
  }
}

}  // namespace stcsp::testing
