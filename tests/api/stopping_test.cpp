// AddressSanitizer checks that none of these stops leaks from the heap.
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <fstream>

#include "harness/models.hpp"
#include "harness/program.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

struct HostFault {};

using LongCall = std::function<void(const Limits&)>;

std::vector<std::string> phases_of(const LongCall& call) {
  std::vector<std::string> phases;
  call({.progress = [&](const Progress& progress) {
    if (std::find(phases.begin(), phases.end(), progress.phase) == phases.end()) phases.emplace_back(progress.phase);
  }});
  return phases;
}

void expect_stops_in_every_phase(const LongCall& call) {
  const std::vector<std::string> phases = phases_of(call);
  ASSERT_FALSE(phases.empty());
  for (const std::string& phase : phases) {
    SCOPED_TRACE("in the phase '" + phase + "'");
    const auto throw_in_phase = [&](const Progress& progress) {
      if (progress.phase == phase) throw HostFault{};
    };
    EXPECT_THROW(call({.progress = throw_in_phase}), HostFault);

    std::atomic<bool> cancel{false};
    const auto cancel_in_phase = [&](const Progress& progress) {
      EXPECT_TRUE(!cancel || progress.phase == phase) << "it went on to " << progress.phase;
      if (progress.phase == phase) cancel = true;
    };
    try {
      call({.cancel = &cancel, .progress = cancel_in_phase});
      ADD_FAILURE() << "it ran to its end";
    } catch (const Stopped& stop) {
      EXPECT_EQ(stop.reason(), StopReason::Cancelled);
    }
  }
}

std::optional<Stopped> stop_of(const Model& model, const Limits& limits) {
  try {
    solve(model, {.threads = 2, .limits = limits});
  } catch (const Stopped& stop) {
    return stop;
  }
  return std::nullopt;
}

TEST(ConcurrentStopping, ProgressNamesEveryPhaseOfTheStatistics) {
  const Model model = parse_model(flags_text(5));
  Statistics statistics;
  const std::vector<std::string> phases =
      phases_of([&](const Limits& limits) { statistics = solve(model, {.limits = limits}).statistics; });
  EXPECT_GE(statistics.phases.size(), 3U);
  for (const PhaseTime& time : statistics.phases) {
    EXPECT_EQ(std::count(phases.begin(), phases.end(), time.phase), 1) << time.phase;
  }
}

TEST(ConcurrentStopping, SolveStopsInEveryPhase) {
  // The second model guesses, so its automaton has to be made deterministic.
  for (const std::string& text : {flags_text(11), std::string("var a : [0, 9]; var b : [0, 9]; a <= b @ 20;")}) {
    const Model model = parse_model(text);
    expect_stops_in_every_phase([&](const Limits& limits) { solve(model, {.threads = 2, .limits = limits}); });
  }
}

TEST(ConcurrentStopping, TheOtherQuestionsStopInEveryPhase) {
  const Model model = parse_model(flags_text(8));
  const Model conflict = parse_model(flags_text(4) + "to != 2;");
  const Automaton automaton = solve(model).automaton;
  expect_stops_in_every_phase([&](const Limits& limits) { exists(model, {.limits = limits}); });
  expect_stops_in_every_phase([&](const Limits& limits) { plan(model, {.limits = limits}); });
  expect_stops_in_every_phase([&](const Limits& limits) { explain(conflict, {.limits = limits}); });
  expect_stops_in_every_phase([&](const Limits& limits) { minimize(automaton, limits); });
}

TEST(ConcurrentStopping, ACancelledSearchReportsHowFarItCame) {
  std::atomic<bool> cancel{false};
  const auto watch = [&](const Progress& progress) {
    EXPECT_LE(progress.frontier, progress.nodes);
    if (progress.nodes > 2000) cancel = true;
  };
  const std::optional<Stopped> stop = stop_of(parse_model(flags_text(30)), {.cancel = &cancel, .progress = watch});
  ASSERT_TRUE(stop);
  EXPECT_EQ(stop->reason(), StopReason::Cancelled);
  EXPECT_GT(stop->statistics().nodes, 2000U);
  EXPECT_LT(stop->statistics().expanded, stop->statistics().nodes);
}

TEST(ConcurrentStopping, EachLimitGivesItsOwnReason) {
  const Model model = parse_model(flags_text(30));
  EXPECT_EQ(stop_of(model, {.deadline = std::chrono::steady_clock::now()}).value().reason(), StopReason::TimeLimit);
  EXPECT_EQ(stop_of(model, {.memory_bytes = 1}).value().reason(), StopReason::MemoryLimit);
  EXPECT_EQ(stop_of(model, {.max_nodes = 1000}).value().reason(), StopReason::NodeLimit);
}

std::uint64_t mapped_pages() {
  std::uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages;
}

// Large arrays come straight from the kernel, where no sanitizer looks for leaks.
TEST(Stopping, AStoppedSolveGivesItsPagesBack) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer holds on to freed memory";
  const Model model = parse_model(flags_text(15));
  const LongCall call = [&](const Limits& limits) { solve(model, {.threads = 1, .limits = limits}); };
  expect_stops_in_every_phase(call);
  const std::uint64_t before = mapped_pages();
  ASSERT_GT(before, 0U);
  for (int round = 0; round < 3; ++round) expect_stops_in_every_phase(call);
  EXPECT_LE(mapped_pages(), before + 512);
}

}  // namespace
}  // namespace stcsp::testing
