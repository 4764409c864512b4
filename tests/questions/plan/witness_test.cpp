#include "engines/explicit/witness.hpp"

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "engines/call.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "harness/models.hpp"
#include "harness/tuning.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

Step step_of(const std::string& text, Budget& budget) {
  return prepare_step(parse_model(text).data(), {.align_untils = true}, {}, budget);
}

void on_threads(unsigned threads, const std::function<void()>& work) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  in_arena(threads, work);
}

// One node with some hundreds of batches.
const char* const kWideNode = "var a[4] : [0, 25]; (a[0] * a[1] + a[2] * a[3] + a[0] * a[3]) % 97 == 5;";

// All that the caller of an expander hears, with a pause before every `period`-th batch.
std::vector<std::uint64_t> heard(const Step& step, unsigned threads, std::size_t period) {
  std::vector<std::uint64_t> log;
  on_threads(threads, [&] {
    Budget budget;
    ExpansionDriver expander(step, budget, [] { return true; });
    std::size_t asked = 0;
    const auto go_on = [&](std::uint64_t work) {
      if (++asked % period == 0) return false;
      log.push_back(work);
      return true;
    };
    const auto take = [&](const Children& children) {
      log.insert(log.end(), children.labels, children.labels + children.count * step.layout.words);
    };
    for (BatchPath position; !expander.expand(step.initial_key, position, go_on, take);) {
    }
  });
  return log;
}

TEST(ConcurrentExpansionDriver, PausesAndHelpersChangeNothingThatTheCallerHears) {
  Budget budget;
  const Step step = step_of("var a[4] : [0, 39]; (a[0] * a[1] + a[2] * a[3] + a[0] * a[3]) % 97 == 5;", budget);
  const std::vector<std::uint64_t> expected = heard(step, 1, ~std::size_t{0});
  EXPECT_GT(expected.size(), 20'000U);
  EXPECT_TRUE(heard(step, 4, ~std::size_t{0}) == expected);
  EXPECT_TRUE(heard(step, 3, 2500) == expected);
}

TEST(ExpansionDriver, ResumesAtEveryBatch) {
  Budget budget;
  const Step step = step_of(kWideNode, budget);
  EXPECT_TRUE(heard(step, 1, 7) == heard(step, 1, ~std::size_t{0}));
}

// Most goals lead nowhere: those that were reached with `to` at 0 or 1.
std::string flags_with_dead_goals(int people) {
  return testing::flags_text(people) + "all (i in 0..N-1) (next seen[i]) -> to ge 2;\n" +
         "var c : [0, 2]; first c == 0; next c == (c * 2 + to) % 3; all (i in 0..N-1) (seen[i]) and c eq 0 -> next c "
         "eq 3;";
}

TEST(ConcurrentPlan, ThreadsAndStoresChangeNoRow) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  const Model model = parse_model(flags_with_dead_goals(11));
  const Witness expected = plan(model, {.threads = 1, .engine = Engine::Explicit});
  EXPECT_EQ(expected.goal_time, 11U);
  EXPECT_EQ(plan(model, {.threads = 8, .engine = Engine::Explicit}).trace, expected.trace);
  EXPECT_EQ(plan(model, {.threads = 3, .store = builtin_store("compact"), .engine = Engine::Explicit}).trace,
            expected.trace);
}

TEST(Plan, IsTheSameFromKeptLabelsAndFromAReplay) {
  const std::string walk =
      "var x : [0, 40]; var by : [1, 3]; var spare : [0, 5]; first x == 0; next x == min (x + by, 40);"
      "spare != by; eventually x eq 40;";
  const testing::Lowered no_labels("search.kept-labels");
  for (const std::string cost : {"", "minimize by * by + abs (spare - 2);", "maximize (x lt 9) - spare - 1;"}) {
    const Model model = parse_model(walk + cost);
    const Witness kept = plan(model, {.engine = Engine::Explicit});
    ASSERT_TRUE(kept.trace);
    EXPECT_EQ(plan(model, {.limits = {.tuning = &no_labels}, .engine = Engine::Explicit}).trace, kept.trace) << cost;
  }
}

// The paths of a level are equal, so threads claim children as they find them.
TEST(ConcurrentPlan, TheEarliestParentKeepsAChildInAWideLevel) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Model model = parse_model(testing::flags_text(12));
  const testing::Lowered small_units("search.unit");
  Options options{.threads = 1, .limits = {.tuning = &small_units}, .engine = Engine::Explicit};
  const Witness alone = plan(model, options);
  options.threads = 4;
  const Witness shared = plan(model, options);
  EXPECT_EQ(alone.goal_time, 12U);
  EXPECT_EQ(shared.trace, alone.trace);
  EXPECT_EQ(shared.statistics.edges, alone.statistics.edges);
}

// Whether the search answers within the last limit.
bool answers(const Step& step, bool earliest, unsigned threads, const std::vector<std::uint64_t>& limits) {
  bool answered = false;
  on_threads(threads, [&] {
    Budget budget;
    Statistics statistics;
    NodeSet nodes(step, std::nullopt, worker_count(), budget);
    const auto search = earliest ? search_earliest_run(step, nodes, statistics, budget)
                                 : search_any_run(step, step.initial_key, nodes, statistics, budget);
    for (const std::uint64_t limit : limits) answered = answered || search->advance(limit).has_value();
  });
  return answered;
}

void expect_one_threshold(const std::string& text, bool earliest) {
  Budget budget;
  const Step step = step_of(text, budget);
  std::uint64_t enough = 1;
  on_threads(1, [&] {
    Statistics statistics;
    NodeSet nodes(step, std::nullopt, 1, budget);
    const auto search = earliest ? search_earliest_run(step, nodes, statistics, budget)
                                 : search_any_run(step, step.initial_key, nodes, statistics, budget);
    while (!search->advance(enough)) enough += 50;
  });
  ASSERT_GT(enough, 30'000U);
  for (const unsigned threads : {1U, 4U}) {
    EXPECT_FALSE(answers(step, earliest, threads, {enough - 50})) << threads;
    EXPECT_TRUE(answers(step, earliest, threads, {enough / 3, enough})) << threads;
  }
}

TEST(ConcurrentWitness, TheWorkThatAnAnswerNeedsDependsOnNeitherThreadsNorRounds) {
  expect_one_threshold(flags_with_dead_goals(11), true);
  expect_one_threshold(testing::flags_text(13) + "not (seen[0] and seen[1]);", false);
}

TEST(ConcurrentExists, DoesNotStrayFromANearGoal) {
  // The first child of each node goes on down a path of a billion nodes.
  const Model model = parse_model(
      "var x : [0, 1000000000]; var y : [0, 5]; first x == 0; first y == 0;"
      "(next x eq x + 1 and next y eq 0) or (next x eq x and next y eq min (y + 1, 5));"
      "1 until y eq 5 and x eq 0;");
  for (const unsigned threads : {1U, 2U}) {
    const Witness witness =
        exists(model, {.threads = threads, .limits = {.max_nodes = 1'000'000}, .engine = Engine::Explicit});
    EXPECT_TRUE(witness.trace.has_value());
  }
}

TEST(Exists, FindsALoopThatClosesOutsideThePath) {
  // The nodes of 1 and 2 are left before the goal is entered, and its only way back is through them.
  const std::string moves = "var x : [0, 4]; first x == 0; always eventually x eq 4; table (x, next x) in ";
  const Options options{.engine = Engine::Explicit};
  const Model model = parse_model(moves + "{(0, 1), (0, 3), (1, 2), (2, 0), (3, 4), (4, 1)};");
  const Trace trace = exists(model, options).trace.value_or(Trace());
  EXPECT_EQ(check(solve(model).automaton, trace).verdict, Verdict::Solution);
  EXPECT_FALSE(exists(parse_model(moves + "{(0, 1), (0, 3), (1, 2), (2, 1), (3, 4), (4, 1)};"), options).trace);
}

TEST(Plan, ManyRecurringGoalsInAnyOrderTakeOneLap) {
  const Options options{.engine = Engine::Explicit};
  const std::string ring = "var x : [0, 101]; first x == 0; next x == (x + 1) % 101;";
  for (const std::string goal : {"100 - i", "i * 37 % 101"}) {
    for (const std::string until : {"", "eventually x eq 7;"}) {
      std::string text = ring + until;
      text.append("forall i in 0..100 { always eventually x eq ").append(goal).append("; }");
      const Witness witness = plan(parse_model(text), options);
      EXPECT_EQ(witness.trace.value_or(Trace()).loop.size(), 101U) << text;
      EXPECT_EQ(witness.goal_time.value_or(0), until.empty() ? 0U : 7U) << text;
      EXPECT_LT(witness.statistics.nodes, 400U) << text;
      EXPECT_FALSE(plan(parse_model(text + "always eventually x eq 101;"), options).trace) << text;
    }
  }
}

TEST(Plan, ManyRecurringGoalsOnALongLoopTakeFewLaps) {
  const Model model = parse_model(
      "var x : [0, 9999]; first x == 0; next x == (x + 1) % 10000;"
      "forall i in 0..99 { always eventually x eq 9999 - i; }");
  const Witness witness = plan(model, {.engine = Engine::Explicit});
  EXPECT_EQ(witness.trace.value_or(Trace()).loop.size(), 10'000U);
  EXPECT_LT(witness.statistics.nodes, 200'000U);
}

// A bit for each goal would give 2^40 nodes.
TEST(Plan, ManyRecurringGoalsThatAreFreeDoNotHideOneThatFails) {
  const Model model = parse_model("var x : [0, 40]; next x != 40; forall i in 0..40 { always eventually x eq i; }");
  EXPECT_FALSE(plan(model, {.engine = Engine::Explicit}).trace);
}

TEST(ConcurrentSolve, HelpersInsideOneNodeChangeNoByte) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Model model = parse_model("var a[4] : [0, 34]; (a[0] * a[1] + a[2] * a[3] + a[0] * a[3]) % 97 == 5;");
  const auto saved = [&](unsigned threads) {
    std::ostringstream out;
    write_automaton(out, solve(model, {.threads = threads}).automaton, Format::Json);
    return out.str();
  };
  EXPECT_TRUE(saved(4) == saved(1));
}

TEST(Witness, StartsFromAGivenNode) {
  Budget budget;
  const Step step = step_of(testing::counter_text(3), budget);
  std::vector<std::uint64_t> second;
  make_stepper(step, budget)->expand(step.initial_key, [&](const Children& children) {
    second.assign(children.keys, children.keys + step.key_words);
    return true;
  });
  Statistics statistics;
  NodeSet nodes(step, std::nullopt, worker_count(), budget);
  const FoundRun run = search_any_run(step, second, nodes, statistics, budget)->advance(1000).value_or(FoundRun());
  EXPECT_EQ(run.trace, (Trace{{}, {{1}, {2}, {0}}}));
}

}  // namespace
}  // namespace stcsp::detail
