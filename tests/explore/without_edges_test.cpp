// A search that runs out of memory drops its edges, and gives the same result.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <sstream>
#include <string>
#include <vector>

#include "harness/models.hpp"
#include "harness/short_of_memory.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::testing {
namespace {

// Has dead ends before and after its goal.
constexpr const char* kMazeText = R"(var x : [0, 2999]; var d : [1, 4];
first x == 0; next x == (7 * x + d) % 3000;
x % 13 != 5; x % 7 gt 1 or d eq 2;
)";

std::string file_of(const Automaton& automaton) {
  std::ostringstream out;
  write_automaton(out, automaton, Format::Stcsp);
  return out.str();
}

void expect_the_same_without_edges(const std::string& text, unsigned threads, unsigned failing_call) {
  const Model model = parse_model(text);
  const Result expected = solve(model);
  std::vector<std::string> notes;
  Options options{.threads = threads, .store = store_that_fails_once(failing_call)};
  options.notice = [&](const std::string& note) { notes.push_back(note); };
  const auto expect_counts = [&](const Statistics& found) {
    const Statistics& wanted = expected.statistics;
    EXPECT_EQ(
        (std::vector{found.nodes, found.edges, found.failures, found.pruned, found.states, found.transitions}),
        (std::vector{wanted.nodes, wanted.edges, wanted.failures, wanted.pruned, wanted.states, wanted.transitions}));
  };

  EXPECT_TRUE(file_of(solve(model, options).automaton) == file_of(expected.automaton));
  std::ostringstream streamed;
  expect_counts(write_solutions(streamed, model, Format::Stcsp, options).statistics);
  EXPECT_TRUE(streamed.str() == file_of(expected.automaton));
  options.build_automaton = false;
  expect_counts(solve(model, options).statistics);
  EXPECT_EQ(notes,
            std::vector<std::string>(3, "memory was short, so the search kept no edges, and expands its nodes again"));
}

TEST(WithoutEdges, TheResultHasTheSameBytesAndCounts) {
  expect_the_same_without_edges(flags_text(7), 1, 4);
  expect_the_same_without_edges(kMazeText + std::string("1 until x eq 1234;"), 1, 9);
  expect_the_same_without_edges(kMazeText + std::string("always eventually x eq 1234;"), 1, 2);
  expect_the_same_without_edges(kMazeText + std::string("1 until x eq 5;"), 1, 3);
}

TEST(ConcurrentWithoutEdges, TheResultHasTheSameBytesAndCounts) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  expect_the_same_without_edges(flags_text(13), 4, 40);
}

TEST(WithoutEdges, ACheckpointKeepsTheWorkThatWasDone) {
  const TemporaryFolder folder;
  const Model model = parse_model(flags_text(10));
  Options first{.threads = 1, .store = store_that_fails_once(3), .checkpoint_file = folder.path("saved")};
  first.limits.max_nodes = 900;
  EXPECT_THROW(solve(model, first), Stopped);
  const Result resumed = solve(model, {.resume_file = folder.path("saved")});
  EXPECT_TRUE(file_of(resumed.automaton) == file_of(solve(model).automaton));
  EXPECT_LT(resumed.statistics.expanded, 800U);
  EXPECT_EQ(resumed.statistics.edges, solve(model).statistics.edges);
}

TEST(WithoutEdges, ALossyStoreHasNoKeysToGoOnWith) {
  StoreType lossy = store_that_fails_once(3);
  lossy.lossy = true;
  EXPECT_THROW(solve(parse_model(flags_text(7)), {.store = lossy}), Stopped);
}

}  // namespace
}  // namespace stcsp::testing
