// The ordered search gives the same result as the one with its edges at hand.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <sstream>
#include <string>
#include <vector>

#include "harness/models.hpp"
#include "harness/short_of_memory.hpp"
#include "harness/tuning.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::testing {
namespace {

// Has dead ends before and after its goal, and from 30,000 places on its edges fill several blocks.
std::string maze_text(int places, const std::string& goal) {
  const std::string count = std::to_string(places);
  return "var x : [0, " + count + " - 1]; var d : [1, 4]; first x == 0; next x == (7 * x + d) % " + count +
         "; x % 13 != 5; x % 7 gt 1 or d eq 2; " + goal;
}

std::string streamed(const Model& model, Format format, const Options& options, Statistics* statistics = nullptr) {
  std::ostringstream out;
  const Result result = write_solutions(out, model, format, options);
  if (statistics != nullptr) *statistics = result.statistics;
  return out.str();
}

std::vector<std::uint64_t> counts_of(const Statistics& done) {
  return {done.nodes, done.expanded, done.edges, done.failures, done.pruned, done.states, done.transitions};
}

// Bounds would change the counts whenever they were found.
Options unbounded(unsigned threads) { return {.threads = threads, .disabled_passes = {"projections"}}; }

void expect_the_same_with(const std::string& text, Options options) {
  const Model model = parse_model(text);
  Statistics expected;
  Statistics found;
  const std::string file = streamed(model, Format::Stcsp, unbounded(1), &expected);
  EXPECT_TRUE(streamed(model, Format::Stcsp, options, &found) == file);
  EXPECT_EQ(counts_of(found), counts_of(expected));
  std::ostringstream held;
  write_automaton(held, solve(model, options).automaton, Format::Stcsp);
  EXPECT_TRUE(held.str() == file);
  options.build_automaton = false;
  EXPECT_EQ(counts_of(solve(model, options).statistics), counts_of(expected));
}

// Begins in order, and moves every block to a scratch file.
class InOrderOnDisk final : public detail::Tuning {
  [[nodiscard]] bool lowers(std::string_view name) const override {
    return name == "explore.edges-at-hand" || name.starts_with("scratch.");
  }
};

Options in_order(unsigned threads) {
  static const InOrderOnDisk kTuning;
  Options options = unbounded(threads);
  options.limits.tuning = &kTuning;
  return options;
}

TEST(Ordered, TheResultHasTheSameBytesAndCounts) {
  expect_the_same_with(flags_text(12), in_order(1));
  expect_the_same_with(counter_text(40'000), in_order(1));
  for (const char* goal : {"", "1 until x eq 1234;", "always eventually x eq 1234;", "1 until x eq 5;"}) {
    expect_the_same_with(maze_text(30'000, goal), in_order(1));
  }
}

TEST(Ordered, TextHasTheSameBytes) {
  for (const std::string& text : {flags_text(12), maze_text(30'000, "1 until x eq 1234;")}) {
    const Model model = parse_model(text);
    EXPECT_TRUE(streamed(model, Format::Hoa, in_order(2)) == streamed(model, Format::Hoa, unbounded(1)));
  }
}

TEST(ConcurrentOrdered, TheResultHasTheSameBytesAndCounts) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  expect_the_same_with(flags_text(13), in_order(4));
  expect_the_same_with(maze_text(30'000, "1 until x eq 1234;"), in_order(3));
}

TEST(Ordered, TakesOverWhenMemoryRunsOut) {
  std::vector<std::string> notes;
  Options options = unbounded(1);
  options.store = store_that_fails_once(9);
  options.notice = [&](const std::string& note) { notes.push_back(note); };
  expect_the_same_with(maze_text(3000, "1 until x eq 1234;"), options);
  EXPECT_EQ(notes,
            std::vector<std::string>(3, "memory may run short, so the search begins again and compresses its edges"));
}

TEST(Ordered, NeedsNoKeysFromALossyStore) {
  Options options = in_order(1);
  options.store = builtin_store("fingerprint");
  expect_the_same_with(flags_text(7), options);
}

}  // namespace
}  // namespace stcsp::testing
