#include "stcsp/solve.hpp"

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <atomic>
#include <sstream>
#include <string>

#include "harness/models.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace {

std::string saved_form(const Model& model, const Options& options) {
  std::ostringstream out;
  write_automaton(out, solve(model, options).automaton, Format::Json);
  return out.str();
}

TEST(Solve, CountsWhatTheSearchDid) {
  // The start; 0 to 3 on the way; and 3 has no successor, so that 2 and 1 are dead ends too.
  const Statistics found =
      solve(parse_model("var x : [0, 3]; first x == 0; next x eq x + 1 or x + next x eq 0;")).statistics;
  EXPECT_EQ(found.nodes, 5U);
  EXPECT_EQ(found.edges, 5U);
  EXPECT_EQ(found.dominated, 1U);
  EXPECT_EQ(found.failures, 1U);
  EXPECT_EQ(found.pruned, 3U);
  EXPECT_EQ(found.states, 2U);
}

TEST(Solve, AGoalThatCannotBeKeptUpIsNoSolution) {
  EXPECT_FALSE(solve(parse_model("var x : [0, 5]; next x >= x; x ge 3 -> next x gt x; 1 until x eq 3;")).satisfiable);
}

TEST(Solve, ALongChainNeedsNoStack) {
  EXPECT_EQ(solve(parse_model(testing::counter_text(100'000))).automaton.state_count(), 100'001U);
  EXPECT_FALSE(solve(parse_model("var x : [0, 100000]; first x == 0; next x == x + 1;")).satisfiable);
}

TEST(Solve, RefusesSenselessOptions) {
  const Model model = parse_model("var x : [0, 1];");
  EXPECT_THROW(solve(model, {.prefix = 0}), InputError);
  EXPECT_THROW(solve(model, {.store = builtin_store("fingerprint"), .checkpoint_file = "unused"}), InputError);
}

TEST(ConcurrentSolve, ThreadsAndStoresChangeNoByte) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  const Model model = parse_model(testing::flags_text(10));
  const std::string expected = saved_form(model, {.threads = 1});
  for (const StoreType& store : builtin_stores()) {
    EXPECT_TRUE(store.lossy || saved_form(model, {.threads = 8, .store = store}) == expected) << store.name;
  }
  const Statistics sized = solve(model, {.threads = 8, .build_automaton = false}).statistics;
  EXPECT_EQ(sized.states, 1025U);
  EXPECT_EQ(sized.transitions, solve(model).automaton.edge_count());
}

TEST(Solve, MoreThreadsThanTheProcessAllowsAreNoCauseToPrint) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 2);
  ::testing::internal::CaptureStderr();
  EXPECT_EQ(solve(parse_model(testing::flags_text(10)), {.threads = 64}).statistics.threads, 2U);
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
}

TEST(Exists, VisitsFewOfATrillionNodes) {
  const Witness witness = exists(parse_model(testing::flags_text(40)));
  EXPECT_TRUE(witness.trace.has_value());
  EXPECT_LT(witness.statistics.expanded, 50U);
}

TEST(Exists, ListsTheChildrenOfAHugeNodeAsItNeedsThem) {
  const Witness witness = exists(parse_model("var x : [0, 1000000000000]; next x == x; 1 until x eq 3000;"));
  EXPECT_EQ(witness.trace, (Trace{{}, {{3000}}}));
}

TEST(Plan, SkipsAGoalThatLeadsNowhere) {
  const Witness witness = plan(parse_model(
      "var x : [0, 9]; first x == 0; abs (next x - x) <= 2; x eq 2 -> next x eq 9; 1 until x eq 2 or x eq 5;"));
  EXPECT_EQ(witness.goal_time, 3U);
}

TEST(Plan, TheGoalTimeIgnoresLookahead) {
  EXPECT_EQ(plan(parse_model(testing::counter_text(9) + "1 until next next x eq 5; 1 until x eq 2;")).goal_time, 3U);
}

TEST(Explain, NamesTheConflictAlone) {
  const Model model = parse_model("var x : [0, 9];\nfirst x == 3;\nx != 7;\nnext x >= x;\nx < 9;\n1 until x eq 1;\n");
  std::vector<std::size_t> lines;
  for (const SourceConstraint& constraint : explain(model)) lines.push_back(constraint.line);
  EXPECT_EQ(lines, (std::vector<std::size_t>{2, 4, 6}));
}

TEST(ConcurrentCheckpoint, EachResumeExpandsOnlyWhatIsLeft) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  const testing::TemporaryFolder folder;
  const Model model = parse_model(testing::flags_text(11));
  Options options{.checkpoint_file = folder.path("search"), .checkpoint_seconds = 1000};
  std::uint64_t expanded = 0;
  for (const char* store : {"tbb", "tree", "striped", "direct"}) {
    options.store = builtin_store(store);
    options.threads = options.threads % 3 + 1;
    options.limits.max_nodes += 450;
    try {
      solve(model, options);
      ADD_FAILURE() << "the node limit was ignored";
    } catch (const Stopped& stop) {
      expanded += stop.statistics().expanded;
    }
    options.resume_file = options.checkpoint_file;
  }
  options.limits = {};
  EXPECT_GT(expanded, 0U);
  EXPECT_EQ(expanded + solve(model, options).statistics.expanded, 2049U);
  EXPECT_TRUE(saved_form(model, options) == saved_form(model, {}));
}

TEST(ConcurrentCheckpoint, PausingAfterEveryBatchChangesNothing) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 8);
  const testing::TemporaryFolder folder;
  const Model model = parse_model(testing::flags_text(9));
  const std::string expected = saved_form(model, {});
  const std::string file = folder.path("search");
  EXPECT_TRUE(saved_form(model, {.threads = 3, .checkpoint_file = file, .checkpoint_seconds = 0}) == expected);
  EXPECT_TRUE(saved_form(model, {.prefix = 2, .resume_file = file}) == expected);
  EXPECT_THROW(solve(parse_model(testing::flags_text(8)), {.resume_file = file}), InputError);
}

TEST(Checkpoint, AStopBeforeTheSearchKeepsOlderWork) {
  const testing::TemporaryFolder folder;
  const Model model = parse_model(testing::flags_text(9));
  const std::string file = folder.path("search");
  const std::atomic<bool> cancelled{true};
  EXPECT_THROW(solve(model, {.checkpoint_file = file, .limits = {.cancel = &cancelled}}), Stopped);
  EXPECT_EQ(solve(model, {.resume_file = file}).statistics.expanded, 513U);
  EXPECT_THROW(solve(model, {.checkpoint_file = file, .limits = {.max_nodes = 300}}), Stopped);
  EXPECT_THROW(solve(model, {.checkpoint_file = file, .limits = {.cancel = &cancelled}}), Stopped);
  EXPECT_LT(solve(model, {.resume_file = file}).statistics.expanded, 513U);
}

}  // namespace
}  // namespace stcsp
