// count(), sample(), check() and values_taken().
#include <atomic>
#include <cmath>
#include <map>
#include <set>
#include <sstream>

#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

std::vector<std::vector<Letter>> all_prefixes(const Table& table, const Prefixes& wanted) {
  std::vector<std::vector<Letter>> found;
  std::vector<Letter> prefix;
  const std::function<void(int)> extend = [&](int state) {
    if (prefix.size() == wanted.length) {
      if (!wanted.goal_met || table.accepting[state]) found.push_back(prefix);
      return;
    }
    for (std::size_t letter = 0; letter < table.letters.size(); ++letter) {
      if (table.next[state][letter] == kNowhere) continue;
      prefix.push_back(table.letters[letter]);
      extend(table.next[state][letter]);
      prefix.pop_back();
    }
  };
  extend(0);
  return found;
}

TEST(Count, AgreesWithListing) {
  for_seeds(300, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    const Prefixes prefixes{random.below(table.letters.size() > 4 ? 4 : 6), random.percent(50)};
    EXPECT_EQ(count(to_automaton(random, table), prefixes), std::to_string(all_prefixes(table, prefixes).size()));
  });
}

TEST(Count, IsExactAtAnySize) {
  EXPECT_EQ(count(all_streams({{"x", kAllValues}, {"y", kAllValues}}), {1}), "340282366920938463463374607431768211456");
  EXPECT_EQ(count(all_streams({{"x", {0, 9}}}), {1000}), "1" + std::string(1000, '0'));
  EXPECT_EQ(count(wait_for_nine(), {2}), "110");
  EXPECT_EQ(count(wait_for_nine(), {2, true}), "29");
  EXPECT_EQ(count(Automaton(), {0}), "0");
  EXPECT_EQ(count(Automaton(), {UINT64_MAX}), "0");
}

TEST(Sample, IsUniformOverThePrefixes) {
  for_seeds(60, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    Prefixes prefixes{0, random.percent(40)};
    while (prefixes.length < 11 && all_prefixes(table, {prefixes.length + 1}).size() <= 40) ++prefixes.length;
    std::map<std::vector<Letter>, double> drawn;
    for (const std::vector<Letter>& prefix : all_prefixes(table, prefixes)) drawn[prefix] = 0;
    constexpr double kExpected = 40;
    const std::size_t kinds = drawn.size();
    const std::size_t draws = std::max<std::size_t>(1, kinds) * static_cast<std::size_t>(kExpected);
    const std::vector<Trace> traces = sample(to_automaton(random, table), prefixes, draws, random.bits());
    ASSERT_EQ(traces.size(), kinds == 0 ? 0 : draws);
    for (const Trace& trace : traces) ++drawn[trace.stem];
    ASSERT_EQ(drawn.size(), kinds);
    double chi_squared = 0;
    for (const auto& [prefix, times] : drawn) chi_squared += (times - kExpected) * (times - kExpected) / kExpected;
    // Passed with a chance below e^-14 (Laurent and Massart 2000).
    const auto freedom = static_cast<double>(kinds);
    EXPECT_LT(chi_squared, freedom + 2 * std::sqrt(14 * freedom) + 2 * 14);
  });
}

TEST(Sample, DrawsLongPrefixesOverWideRanges) {
  for_seeds(60, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    const std::uint64_t length = random.below(120);
    const std::vector<Trace> traces = sample(to_automaton(random, table, true), {length}, 3, random.bits());
    ASSERT_EQ(traces.size(), 3);
    for (const Trace& trace : traces) {
      EXPECT_EQ(trace.stem.size(), length);
      int state = 0;
      for (const Letter& letter : shrunk(table, trace).stem) state = table.after(state, letter);
      EXPECT_NE(state, kNowhere);
    }
  });
}

// The first output of mt19937_64 with its default seed is 14514284786278117030, whose top 11 bits are 1611; the next
// is 4620546740167642908, whose top 11 bits are 512.
TEST(Sample, FollowsTheSeedOnEveryPlatform) {
  EXPECT_EQ(sample(all_streams({{"x", {0, 1023}}}), {1}, 1, 5489).at(0).stem, std::vector<Letter>{{512}});
  EXPECT_NE(sample(wait_for_nine(), {20}, 1, 1), sample(wait_for_nine(), {20}, 1, 2));
}

TEST(Sample, RefusesWhatFitsNoMemory) {
  EXPECT_THROW(sample(wait_for_nine(), {UINT64_MAX}, 1, 0), Stopped);
  EXPECT_THROW(sample(wait_for_nine(), {1}, UINT64_MAX, 0), Stopped);
}

// Mostly follows the table, so that a fault comes late.
Trace random_walk(Random& random, const Table& table) {
  Trace trace;
  int state = 0;
  for (std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
    part->resize(random.below(5));
    for (Letter& letter : *part) {
      letter = random.pick(table.letters);
      if (table.after(state, letter) == kNowhere) letter = random.pick(table.letters);
      if (!letter.empty() && random.percent(2)) letter.back() += 9;
      state = table.after(state, letter);
    }
  }
  return trace;
}

TEST(Check, AgreesWithUnrolling) {
  std::set<Verdict> seen;
  for_seeds(300, [&](Random& random) {
    const Table table = unfolded(random, random_table(random, random_variables(random)));
    const Automaton automaton = to_automaton(random, table);
    for (int round = 0; round < 5; ++round) {
      const Trace trace = random_walk(random, table);
      std::vector<Letter> unrolled = trace.stem;
      for (int lap = 0; lap <= table.size(); ++lap)
        unrolled.insert(unrolled.end(), trace.loop.begin(), trace.loop.end());
      std::size_t time = 0;
      for (int state = 0; time < unrolled.size() && (state = table.after(state, unrolled[time])) != kNowhere;) ++time;
      const Check result = check(automaton, trace);
      seen.insert(result.verdict);
      if (time < unrolled.size()) {
        EXPECT_EQ(result.verdict, Verdict::Violation);
        EXPECT_EQ(result.time, time);
      } else if (trace.loop.empty()) {
        EXPECT_EQ(result.verdict, Verdict::Prefix);
      } else {
        EXPECT_EQ(result.verdict, table.accepts(trace) ? Verdict::Solution : Verdict::NeverMet);
      }
    }
  });
  EXPECT_EQ(seen.size(), 4);
}

TEST(Check, FindsAFaultManyLapsAhead) {
  std::vector<Row> rows;
  for (StateId state = 0; state < 1000; ++state) rows.push_back({true, {{state + 1, {{0, 1}}}}});
  rows.push_back({true, {{1000, {{0, 0}}}}});
  EXPECT_EQ(check(automaton_of({{"x", {0, 1}}}, rows), {{}, {{0}, {0}, {1}}}).time, 1001);
}

TEST(Check, FindsItsEdgeAmongMany) {
  for_seeds(10, [](Random& random) {
    const Value edges = random.between(1, 5000);
    Row row{true};
    for (Value x = 0; x < edges; ++x) row.edges.push_back({0, {{x % 7, x % 7 + 1}, {x, x}}});
    if (random.percent(50)) random.shuffle(row.edges);
    const Automaton automaton = automaton_of({{"rest", {0, 9}}, {"x", {0, 9999}}}, {row});
    Trace trace;
    for (const Edge& edge : row.edges) trace.stem.push_back({edge.values[0].max, edge.values[1].min});
    EXPECT_TRUE(check(automaton, trace).accepted());
    const std::size_t fault = random.below(trace.stem.size());
    ++trace.stem[fault][0];
    EXPECT_EQ(check(automaton, trace).time, fault);
  });
}

TEST(Check, RefusesALetterOfTheWrongWidth) {
  EXPECT_THAT(refusal_of([] { check(wait_for_nine(), {{{1}}}); }), HasSubstr("has 1 values"));
  EXPECT_FALSE(check(Automaton(), {}).accepted());
}

TEST(ValuesTaken, AgreesWithListing) {
  for_seeds(200, [](Random& random) {
    const Table table = unfolded(random, random_table(random, random_variables(random)));
    std::vector<std::vector<Range>> expected(table.variables.size());
    for (std::size_t variable = 0; variable < expected.size(); ++variable) {
      std::set<Value> values;
      for (const std::vector<int>& row : table.next) {
        for (std::size_t at = 0; at < row.size(); ++at) {
          if (row[at] != kNowhere) values.insert(table.letters[at][variable]);
        }
      }
      for (const Value value : values) {
        if (!values.contains(value - 1)) expected[variable].push_back({value, value});
        expected[variable].back().max = value;
      }
    }
    EXPECT_EQ(values_taken(to_automaton(random, table)), expected);
  });
}

TEST(ValuesTaken, KeepsManyGapsAndTheExtremes) {
  Row row{true, {{0, {{INT64_MIN, -5}}}, {0, {{INT64_MAX, INT64_MAX}}}}};
  std::vector<Range> expected{{INT64_MIN, -5}};
  for (Value x = 0; x < 300; ++x) {
    row.edges.push_back({0, {{2 * (299 - x), 2 * (299 - x)}}});
    expected.push_back({2 * x, 2 * x});
  }
  expected.push_back({INT64_MAX, INT64_MAX});
  EXPECT_EQ(values_taken(automaton_of({{"x", kAllValues}}, {row})).at(0), expected);
}

TEST(QueryLimits, StopEveryQuery) {
  const Automaton ring = ring_of(5000, 100);
  const std::atomic<bool> cancel = true;
  const Limits limits{.cancel = &cancel};
  std::stringstream text(text_of(ring));
  EXPECT_THROW(minimize(ring, limits), Stopped);
  EXPECT_THROW(values_taken(ring, limits), Stopped);
  EXPECT_THROW(count(ring, {UINT64_MAX}, limits), Stopped);
  EXPECT_THROW(sample(ring, {100}, 1, 0, limits), Stopped);
  EXPECT_THROW(check(ring, {{}, {{0}}}, limits), Stopped);
  EXPECT_THROW(find_difference(ring, ring, Matching::ByName, limits), Stopped);
  EXPECT_THROW(control(ring, {}, limits), Stopped);
  EXPECT_THROW(read_automaton(text, "a.json", limits), Stopped);
  EXPECT_THROW(write_automaton(text, ring, Format::Hoa, limits), Stopped);
  EXPECT_THROW(write_minizinc(text, ring, {3}, limits), Stopped);
}

}  // namespace
}  // namespace stcsp::testing
