// The library among a host's threads and arenas.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <mutex>
#include <set>
#include <sstream>
#include <thread>

#include "harness/models.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

std::string solved_json(const Model& model, const Options& options) {
  std::ostringstream out;
  write_automaton(out, minimize(solve(model, options).automaton));
  return out.str();
}

TEST(Host, WhatWasMovedFromStaysUsable) {
  const Model model = parse_model("var x : [0, 1];");
  std::vector<std::pair<Automaton, StateSpace>> sources{{solve(model).automaton, StateSpace(model)}};
  const std::vector moved(std::make_move_iterator(sources.begin()), std::make_move_iterator(sources.end()));
  EXPECT_EQ(sources[0].first.state_count(), 1U);
  EXPECT_EQ(sources[0].second.initial(), moved[0].second.initial());
}

TEST(Host, AStoreRefusesASetupWithNoMemory) {
  for (const StoreType& type : builtin_stores()) EXPECT_THROW(type.make({}), InputError) << type.name;
}

TEST(Host, ACheckpointOfAnotherPredicateIsRefused) {
  const TemporaryFolder folder;
  for (const Value top : {9, 1000}) {
    const auto moves_in_steps_of = [top](Value stride) {
      Model model;
      const Expr x = model.var("x", 0, top);
      model.post(first(x) == 0);
      model.post(next(x) <= 9);
      model.post(predicate({x, next(x)}, [stride](auto values) { return (values[1] - values[0]) % stride == 0; }));
      return model;
    };
    const Result whole = solve(moves_in_steps_of(2), {.checkpoint_file = folder.path("saved")});
    const Options resuming{.resume_file = folder.path("saved")};
    EXPECT_FALSE(find_difference(solve(moves_in_steps_of(2), resuming).automaton, whole.automaton));
    EXPECT_THROW(solve(moves_in_steps_of(3), resuming), InputError);
  }
}

class ConcurrentHost : public ::testing::Test {
 protected:
  tbb::global_control more_threads_than_cores{tbb::global_control::max_allowed_parallelism, 8};
};

TEST_F(ConcurrentHost, EightSolvesAtOnceAgreeWithOneAtATime) {
  const Model shared = parse_model(flags_text(10));
  const auto job = [&](unsigned index) {
    const Options options{.threads = index % 3, .prefix = 1 + index % 2};
    return solved_json(index < 4 ? shared : parse_model(flags_text(static_cast<int>(index) + 3)), options);
  };
  std::vector<std::string> together(8);
  {
    std::vector<std::jthread> threads;
    for (unsigned index = 0; index < 8; ++index) threads.emplace_back([&, index] { together[index] = job(index); });
  }
  for (unsigned index = 0; index < 8; ++index) EXPECT_TRUE(together[index] == job(index)) << "solve " << index;
}

TEST_F(ConcurrentHost, SolvesMayRunAsTasksOfTheHost) {
  const Model model = parse_model(flags_text(10));
  const std::string expected = solved_json(model, {.threads = 1});
  std::vector<std::string> results(6);
  // oneTBB's own parallel_for would do, but ThreadSanitizer cannot see the order that it keeps.
  detail::Budget budget;
  tbb::task_arena(4).execute([&] {
    detail::parallel_for(results.size(), 1, budget,
                         [&](std::size_t index, std::size_t) { results[index] = solved_json(model, {}); });
  });
  for (const std::string& result : results) EXPECT_TRUE(result == expected);
}

TEST_F(ConcurrentHost, StoppingOneSolveLeavesAnotherAlone) {
  const Model endless = parse_model(flags_text(30));
  std::atomic<bool> cancel{false};
  std::jthread other([&] { EXPECT_THROW(solve(endless, {.limits = {.cancel = &cancel}}), Stopped); });
  EXPECT_EQ(solve(parse_model(flags_text(10))).statistics.nodes, 1025U);
  cancel = true;
}

TEST_F(ConcurrentHost, TheSearchTakesTheSizeOfTheCallersArena) {
  const Model model = parse_model(flags_text(8));
  for (const int size : {1, 3}) {
    tbb::task_arena(size).execute([&] {
      EXPECT_EQ(solve(model).statistics.threads, static_cast<unsigned>(size));
      EXPECT_EQ(solve(model, {.threads = 2}).statistics.threads, 2U);
    });
  }
}

TEST_F(ConcurrentHost, InAnArenaOfOneEveryCallbackRunsOnTheCaller) {
  std::mutex mutex;
  std::set<std::thread::id> threads;
  const auto note_thread = [&] {
    const std::lock_guard lock(mutex);
    threads.insert(std::this_thread::get_id());
    return true;
  };
  Model model = parse_model(flags_text(11));
  model.post(predicate({model.variable("to")}, [&](std::span<const Value>) { return note_thread(); }));
  tbb::task_arena(1).execute([&] { solve(model, {.limits = {.progress = [&](const Progress&) { note_thread(); }}}); });
  EXPECT_EQ(threads, std::set{std::this_thread::get_id()});
}

TEST_F(ConcurrentHost, WhatAPredicateThrowsReachesTheCaller) {
  Model model;
  const Expr x = model.var("x", 0, 200);
  model.post(first(x) == 0);
  model.post(predicate({x, next(x)}, [](std::span<const Value> values) {
    if (values[0] == 150) throw std::domain_error("host");
    return values[1] <= values[0] + 10;
  }));
  for (const unsigned threads : {1U, 4U}) EXPECT_THROW(solve(model, {.threads = threads}), std::domain_error);
}

}  // namespace
}  // namespace stcsp::testing
