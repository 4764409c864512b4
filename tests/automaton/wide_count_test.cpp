// count() where the prefixes reach many states, against the plain count of one state after another.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <atomic>
#include <string>

#include "automaton/queries/prefix_counter.hpp"
#include "harness/models.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

void expect_plain_count(const std::string& text, const Prefixes& prefixes) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Automaton automaton = solve(parse_model(text)).automaton;
  detail::Budget budget;
  detail::PrefixCounter counter(automaton.data(), budget);
  detail::Layer layer = counter.first_layer();
  for (std::uint64_t time = 0; time < prefixes.length; ++time) layer = counter.next_layer(layer);
  const std::string expected = total(counter.ends(layer, prefixes.goal_met)).str();
  for (const unsigned threads : {1U, 4U}) {
    detail::in_arena(threads, [&] { EXPECT_EQ(count(automaton, prefixes), expected) << threads; });
  }
}

TEST(ConcurrentCount, EveryOrderOfTheFlagsIsCounted) {
  const Automaton automaton = solve(parse_model(flags_text(11))).automaton;
  EXPECT_EQ(count(automaton, {12, true}), std::to_string(std::uint64_t{39'916'800} * 11));
  EXPECT_EQ(count(automaton, {25}), "108347059433883722041830251");  // 11^25
}

TEST(ConcurrentCount, AnEdgeMayReadMoreLettersThanAWordHolds) {
  expect_plain_count(flags_text(10) + "var a : [0, 6]; to eq 1 -> a lt 3;", {30, true});
  expect_plain_count(flags_text(10) + "var a[3] : [0, 4294967295]; to eq 1 -> a[0] lt 3;", {14});
}

TEST(ConcurrentCount, LayersMayWidenAndNarrowAgain) {
  expect_plain_count(
      "var t : [0, 7]; var x : [0, 99]; first t == 0; next t == (t + 1) % 8; var y : [0, 99]; first y == 0;"
      "t gt 4 -> x eq 0; next y == x;",
      {27});
}

TEST(Count, AStopNamesTheTimePoint) {
  const Automaton automaton = solve(parse_model("var x : [0, 0];")).automaton;
  std::atomic<bool> cancel{false};
  int reports = 0;
  try {
    count(automaton, {1'000'000'000'000},
          {.cancel = &cancel, .progress = [&](const Progress&) { cancel = ++reports > 2; }});
    ADD_FAILURE() << "it ran to its end";
  } catch (const Stopped& stop) {
    EXPECT_TRUE(std::string(stop.what()).starts_with("cancelled at time point ")) << stop.what();
  }
}

}  // namespace
}  // namespace stcsp::testing
