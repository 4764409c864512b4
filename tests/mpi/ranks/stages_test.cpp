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
  Search(Team& team, const Graph& graph, const std::string& store = "auto",
         const std::function<void(std::uint32_t)>& before = {}, const Limits& limits = {})
      : budget(limits),
        post(team, budget),
        shard(
            graph.step, [&graph, before] { return std::make_unique<testing::GraphStepper>(graph, before); },
            builtin_store(store), team, post.here, budget),
        site{team, post, shard, budget} {}

  detail::Budget budget;
  Post post;
  Shard shard;
  Site site;
};

void on_all_ranks(const std::function<void(Team&)>& test) {
  Team team(MPI_COMM_WORLD);
  detail::in_arena(team.rank() == 1 ? 1 : kThreads, [&] { team.run([&] { test(team); }); });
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

void finish_and_check(const Site& site, const Graph& graph) {
  const std::vector<bool> reachable = graph.reachable();
  std::uint64_t edges = 0;
  std::uint64_t failures = 0;
  for (std::size_t node = 0; node < reachable.size(); ++node) {
    edges += reachable[node] ? graph.children[node].size() : 0;
    failures += reachable[node] && graph.children[node].empty() ? 1 : 0;
  }
  EXPECT_TRUE(explore(site, std::nullopt));
  EXPECT_EQ(site.team.sum(site.post.here.nodes), std::ranges::count(reachable, true));
  EXPECT_EQ(site.team.sum(site.shard.edges), edges);
  EXPECT_EQ(site.team.sum(site.shard.failures), failures);

  EXPECT_EQ(remove_dead_ends(site) != 0, graph.live()[0]);
  flood(site);
  const detail::AutomatonData head{.variables = graph.variables, .layout = graph.step.layout};
  States states(site, head, graph.children.size() / 8);  // runs so small that there are several rounds
  std::stringstream text;
  const std::uint64_t written =
      write_states(site, states, detail::json_notation(), site.team.leads() ? &text : nullptr);
  const Automaton whole(std::make_shared<detail::AutomatonData>(gather_states(site, states, written)));
  if (!site.team.leads()) return;
  expect_live_part(whole, graph);
  std::ostringstream whole_text;
  write_automaton(whole_text, whole);
  EXPECT_TRUE(text.str() == whole_text.str());
}

void check(const Graph& graph, const std::string& store = "auto") {
  on_all_ranks([&](Team& team) {
    const Search search(team, graph, store);
    add_initial_node(search.site);
    finish_and_check(search.site, graph);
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
    on_all_ranks([&](Team& team) {
      const Search search(team, graph, "auto", [&](std::uint32_t node) {
        if (team.rank() == team.size() - 1 && node > 1000) throw std::runtime_error("a broken step");
      });
      add_initial_node(search.site);
      explore(search.site, std::nullopt);
      ADD_FAILURE() << "the search went on";
    });
    ADD_FAILURE() << "nothing was thrown";
  } catch (const Error& error) {
    const unsigned last = Team(MPI_COMM_WORLD).size() - 1;
    EXPECT_EQ(error.what(), "a broken step (on rank " + std::to_string(last) + ")");
  }
}

TEST(Ranks, AnErrorBetweenCollectivesReachesAll) {
  const auto fail_in_the_funnel = [](Team& team) {
    team.funnel("bytes", [](std::string_view /*bytes*/) { throw std::bad_alloc(); });
    team.exchange({{}, std::vector<std::size_t>(team.size() + 1)});
  };
  EXPECT_THROW(on_all_ranks(fail_in_the_funnel), Stopped);
}

TEST(Ranks, ACheckpointAfterAPauseOrAnErrorLeadsToTheSameAutomaton) {
  const Graph graph(kTangle, 0);
  const testing::TemporaryFolder folder;
  const std::string path = folder.path("nodes");
  on_all_ranks([&](Team& team) {
    const Search first(team, graph);
    add_initial_node(first.site);
    EXPECT_FALSE(explore(first.site, 0.0));
    save_checkpoint(first.site, path, 7);

    const Search second(team, graph, "tbb", [](std::uint32_t node) {
      if (node > 2500) throw Stopped(StopReason::TimeLimit, "late");
    });
    load_checkpoint(second.site, path, 7);
    EXPECT_THROW(team.run([&] { explore(second.site, std::nullopt); }), Stopped);
    save_checkpoint(second.site, path, 7);

    const Search third(team, graph);
    load_checkpoint(third.site, path, 7);
    finish_and_check(third.site, graph);
    EXPECT_LT(team.sum(third.post.here.expanded), team.sum(third.post.here.nodes));
    finish_and_check(first.site, graph);
  });
}

TEST(Ranks, ReadsACheckpointOfVersionOne) {
  const Graph graph({60, 3, 30, 6, 20}, 1);
  on_all_ranks([&](Team& team) {
    const Search search(team, graph);
    load_checkpoint(search.site, STCSP_SOURCE_DIR "/tests/mpi/ranks/version1.ckpt", 7);
    finish_and_check(search.site, graph);
    EXPECT_LT(team.sum(search.post.here.expanded), team.sum(search.post.here.nodes));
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
