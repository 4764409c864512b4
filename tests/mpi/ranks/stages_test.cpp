// Runs under mpirun: every rank runs every test, so a test must not leave early on one rank alone.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <sstream>

#include "cluster/output.hpp"
#include "cluster/stages.hpp"
#include "graph.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::cluster {
namespace {

using testing::Graph;
using testing::Shape;

constexpr unsigned kThreads = 3;
constexpr Shape kTangle{3000, 4, 30, 200, 10};

struct Search {
  Search(RankGroup& group, const Graph& graph, const std::string& store = "auto",
         const std::function<void(std::uint32_t)>& before = {}, const Limits& limits = {})
      : budget(limits),
        messages(group, budget),
        shard(
            graph.step, [&graph, before] { return std::make_unique<testing::GraphStepper>(graph, before); },
            builtin_store(store), group, messages.here, budget),
        context{group, messages, shard, budget} {}

  detail::Budget budget;
  MessageLoop messages;
  Shard shard;
  RankContext context;
};

void on_all_ranks(const std::function<void(RankGroup&)>& test) {
  RankGroup group(MPI_COMM_WORLD);
  detail::in_arena(group.rank() == 1 ? 1 : kThreads, [&] { group.run([&] { test(group); }); });
}

// Each state's labels name its node, so the automaton can be held against the graph edge by edge.
void expect_live_part(const Automaton& automaton, const Graph& graph) {
  const std::vector<bool> live = graph.live();
  ASSERT_EQ(automaton.state_count(), std::ranges::count(live, true));
  const auto node_of = [&](StateId state) { return automaton.edges(state).at(0).values[0].min; };
  if (const auto initial = automaton.initial()) {
    EXPECT_EQ(node_of(*initial), 0);
  }
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    const auto node = static_cast<std::uint32_t>(node_of(state));
    std::vector<std::pair<Value, Value>> expected;
    std::vector<std::pair<Value, Value>> found;
    for (std::size_t place = 0; place < graph.children[node].size(); ++place) {
      if (live[graph.children[node][place]]) expected.emplace_back(place, graph.children[node][place]);
    }
    for (const Edge& edge : automaton.edges(state)) found.emplace_back(edge.values[1].min, node_of(edge.to));
    ASSERT_EQ(found, expected) << "node " << node;
    ASSERT_EQ(automaton.accepting(state), graph.accepting(node));
  }
}

void finish_and_check(const RankContext& context, const Graph& graph) {
  const std::vector<bool> reachable = graph.reachable();
  std::uint64_t edges = 0;
  std::uint64_t failures = 0;
  for (std::size_t node = 0; node < reachable.size(); ++node) {
    edges += reachable[node] ? graph.children[node].size() : 0;
    failures += reachable[node] && graph.children[node].empty() ? 1 : 0;
  }
  EXPECT_TRUE(explore(context, std::nullopt));
  EXPECT_EQ(context.group.sum(context.messages.here.nodes), std::ranges::count(reachable, true));
  EXPECT_EQ(context.group.sum(context.shard.edges), edges);
  EXPECT_EQ(context.group.sum(context.shard.failures), failures);

  EXPECT_EQ(remove_dead_ends(context) != 0, graph.live()[0]);
  flood(context);
  const detail::AutomatonData head{.variables = graph.variables, .layout = graph.step.layout};
  States states(context, head, graph.children.size() / 8);  // runs so small that there are several rounds
  std::stringstream text;
  const std::uint64_t written =
      write_states(context, states, detail::json_notation(), context.group.is_root() ? &text : nullptr);
  const Automaton whole(std::make_shared<detail::AutomatonData>(gather_states(context, states, written)));
  if (!context.group.is_root()) return;
  expect_live_part(whole, graph);
  std::ostringstream whole_text;
  write_automaton(whole_text, whole);
  EXPECT_TRUE(text.str() == whole_text.str());
}

void check(const Graph& graph, const std::string& store = "auto") {
  on_all_ranks([&](RankGroup& group) {
    const Search search(group, graph, store);
    add_initial_node(search.context);
    finish_and_check(search.context, graph);
  });
}

TEST(Ranks, RandomGraphsArePrunedAndWrittenExactly) {
  const std::vector<Shape> shapes{kTangle,
                                  {1, 1, 100, 1, 100},         // one loop
                                  {1, 0, 100, 1, 0},           // one dead end
                                  {2000, 3, 100, 150, 4},      // peeling alone
                                  {2000, 5, 50, 200, 0},       // no cycle, so no solution
                                  {2000, 4, 0, 200, 30},       // nothing accepts
                                  {1500, 20, 2, 300, 60},      // the flood needs all its rounds
                                  {2000, 4, 30, 200, 10, 3}};  // wide keys
  for (unsigned index = 0; index < shapes.size(); ++index) {
    SCOPED_TRACE(index);
    check(Graph(shapes[index], index));
  }
}

TEST(Ranks, EveryStoreServes) {
  for (const StoreType& type : builtin_stores()) {
    SCOPED_TRACE(type.name);
    check(Graph({500, 4, 30, 100, 10, type.name == "direct" ? 1U : 2U}, 1), type.name);
  }
}

TEST(Ranks, OneNodeMayHaveMoreChildrenThanTheBuffersHold) {
  Graph graph({30'000, 0, 50, 1, 0, 24}, 0);
  for (std::uint32_t node = 1; node < graph.children.size(); ++node) {
    graph.children[0].push_back(node);
    if (node % 3 != 0) graph.children[node].push_back(node);
  }
  check(graph);
}

TEST(Ranks, ASampleOfEdgesThatMissesTheWayOutLosesNoNode) {
  Graph graph({400, 0, 1, 1, 0}, 0);
  for (std::uint32_t node = 0; node < 399; ++node) {
    graph.children[node].assign(40, graph.accepting(node) ? node : node / 2);
    graph.children[node].push_back(node + 1);
  }
  check(graph);
}

TEST(Ranks, AnErrorOnOneRankReachesAll) {
  const Graph graph(kTangle, 0);
  try {
    on_all_ranks([&](RankGroup& group) {
      const Search search(group, graph, "auto", [&](std::uint32_t node) {
        if (group.rank() == group.size() - 1 && node > 1000) throw std::runtime_error("a broken step");
      });
      add_initial_node(search.context);
      explore(search.context, std::nullopt);
      ADD_FAILURE() << "the search went on";
    });
    ADD_FAILURE() << "nothing was thrown";
  } catch (const Error& error) {
    const unsigned last = RankGroup(MPI_COMM_WORLD).size() - 1;
    EXPECT_EQ(error.what(), "a broken step (on rank " + std::to_string(last) + ")");
  }
}

TEST(Ranks, AnErrorBetweenCollectivesReachesAll) {
  const auto fail_in_the_funnel = [](RankGroup& group) {
    group.send_to_root("bytes", [](std::string_view /*bytes*/) { throw std::bad_alloc(); });
    group.exchange({{}, std::vector<std::size_t>(group.size() + 1)});
  };
  EXPECT_THROW(on_all_ranks(fail_in_the_funnel), Stopped);
}

TEST(Ranks, ACheckpointAfterAPauseOrAnErrorLeadsToTheSameAutomaton) {
  const Graph graph(kTangle, 0);
  const testing::TemporaryFolder folder;
  const std::string path = folder.path("nodes");
  on_all_ranks([&](RankGroup& group) {
    const Search first(group, graph);
    add_initial_node(first.context);
    EXPECT_FALSE(explore(first.context, 0.0));
    save_checkpoint(first.context, path, {3, 4});

    const Search second(group, graph, "tbb", [](std::uint32_t node) {
      if (node > 2500) throw Stopped(StopReason::TimeLimit, "late");
    });
    load_checkpoint(second.context, path, {3, 4});
    EXPECT_THROW(group.run([&] { explore(second.context, std::nullopt); }), Stopped);
    save_checkpoint(second.context, path, {3, 4});

    const Search third(group, graph);
    load_checkpoint(third.context, path, {3, 4});
    finish_and_check(third.context, graph);
    EXPECT_LT(group.sum(third.messages.here.expanded), group.sum(third.messages.here.nodes));
    finish_and_check(first.context, graph);
  });
}

TEST(Ranks, ReadsACheckpointOfVersionOne) {
  const Graph graph({60, 3, 30, 6, 20}, 1);
  on_all_ranks([&](RankGroup& group) {
    const Search search(group, graph);
    const std::string path = STCSP_SOURCE_DIR "/tests/mpi/ranks/version1.ckpt";
    EXPECT_FALSE(load_checkpoint(search.context, path, {3, 5}));
    EXPECT_TRUE(load_checkpoint(search.context, path, {3, 4}));
    finish_and_check(search.context, graph);
    EXPECT_LT(group.sum(search.messages.here.expanded), group.sum(search.messages.here.nodes));
  });
}

}  // namespace
}  // namespace stcsp::cluster

int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &threading);
  ::testing::InitGoogleTest(&argc, argv);
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, stcsp::cluster::kThreads);
  const int exit_code = RUN_ALL_TESTS();
  MPI_Finalize();
  return exit_code;
}
