#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <sstream>

#include "evaluator.hpp"
#include "harness/short_of_memory.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "trial.hpp"

namespace property {
namespace {

// Returns whether both solutions and other lassos came up.
template <typename Accepts>
bool agrees_with_evaluator(Trial& trial, const Graph& graph, std::size_t effort, Accepts accepts) {
  bool seen[2] = {false, false};
  trial.for_each_lasso(graph, effort, [&](const Lasso& lasso) {
    const bool solution = Evaluator(trial.model, lasso).is_solution();
    seen[solution ? 1 : 0] = true;
    if (accepts(lasso) == solution) return;
    throw Violation{solution ? "every solution is accepted" : "only solutions are accepted",
                    to_text(lasso) + "\n" + graph.text()};
  });
  return seen[0] && seen[1];
}

class RandomModels : public testing::TestWithParam<std::size_t> {};

TEST_P(RandomModels, AutomatonAcceptsExactlyTheSolutions) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 5);
  check_property({.profile = &profiles()[GetParam()]}, [](Trial& trial) {
    stcsp::Options options = trial.options();
    options.threads = trial.random.one_of({1U, 1U, 2U, 5U});
    const Graph graph = Trial::solved(trial.parsed, options);
    return agrees_with_evaluator(trial, graph, 4, [&](const Lasso& lasso) { return graph.accepts(lasso); });
  });
}

INSTANTIATE_TEST_SUITE_P(Property, RandomModels, testing::Range<std::size_t>(0, profiles().size()),
                         [](const auto& param) { return profiles()[param.param].name; });

TEST(Property, TheBinaryFileIsTheSameFromAnOrderedSearchAndReadsBack) {
  check_property({.one_in = 4}, [](Trial& trial) {
    const stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    const Graph expected = Trial::checked(automaton);
    std::stringstream saved;
    stcsp::write_automaton(saved, automaton, stcsp::Format::Stcsp);
    require(Graph(stcsp::read_automaton(saved)).text() == expected.text(), "a .stcsp file reads back");

    stcsp::Options options = trial.options();
    options.store = stcsp::testing::store_that_fails_once(trial.random.one_of({1U, 1U, 2U}));
    bool ordered = false;
    options.notice = [&](const std::string& /*note*/) { ordered = true; };
    std::ostringstream streamed;
    stcsp::write_solutions(streamed, trial.parsed, stcsp::Format::Stcsp, options);
    require(streamed.str() == saved.str(), "an ordered search writes the same bytes");
    return ordered && expected.size() > 1;
  });
}

TEST(Property, ASearchThatStopsAndResumesWritesTheSameBytes) {
  const stcsp::testing::TemporaryFolder folder;
  check_property({.one_in = 16}, [&](Trial& trial) {
    stcsp::Options options = trial.options();
    std::ostringstream expected;
    const std::uint64_t nodes =
        stcsp::write_solutions(expected, trial.parsed, stcsp::Format::Stcsp, options).statistics.nodes;
    stcsp::Options stopping = options;
    options.resume_file = stopping.checkpoint_file = folder.path("saved");
    stopping.limits.max_nodes = nodes / 2 + 1;
    bool stopped = false;
    try {
      stcsp::solve(trial.parsed, stopping);
    } catch (const stcsp::Stopped&) {
      stopped = true;
    }
    std::ostringstream resumed;
    stcsp::write_solutions(resumed, trial.parsed, stcsp::Format::Stcsp, options);
    require(resumed.str() == expected.str(), "a resumed search writes the same bytes");
    return stopped;
  });
}

TEST(Property, PrefixNeverChangesTheLanguage) {
  check_property({.one_in = 4}, [](Trial& trial) {
    const Graph plain = trial.solved();
    for (const unsigned prefix : {2U, 3U}) {
      stcsp::Options options = trial.options();
      options.prefix = prefix;
      require(plain.same_language(Trial::solved(trial.parsed, options)), "the prefix keeps the language",
              "prefix " + std::to_string(prefix));
    }
    return plain.size() > 1;
  });
}

TEST(Property, SizeIsTheSameWithNoAutomatonBuilt) {
  check_property({.one_in = 4}, [](Trial& trial) {
    stcsp::Options options = trial.options();
    const stcsp::Result full = stcsp::solve(trial.parsed, options);
    options.build_automaton = false;
    const stcsp::Result bare = stcsp::solve(trial.parsed, options);
    require(bare.satisfiable == full.satisfiable, "the verdict is the same with no automaton");
    for (const stcsp::Statistics* statistics : {&full.statistics, &bare.statistics}) {
      require(statistics->states == full.automaton.state_count(), "the statistics count the automaton's states");
      require(statistics->transitions == full.automaton.edge_count(), "the statistics count the automaton's edges");
    }
    return full.satisfiable;
  });
}

TEST(Property, NormalFormKeepsTheSolutions) {
  check_property({.one_in = 3, .telling_percent = 40}, [](Trial& trial) {
    const stcsp::Model normal = stcsp::parse_model(stcsp::normal_form(trial.parsed));
    const std::vector<stcsp::Variable>& declared = trial.parsed.variables();
    require(normal.variables().size() >= declared.size() &&
                std::equal(declared.begin(), declared.end(), normal.variables().begin()),
            "the normal form starts with the declared variables");
    if (trial.wide) return false;
    const Graph extended = Trial::solved(normal, trial.options());
    const Graph graph = trial.solved();
    require((extended.size() == 0) == (graph.size() == 0), "the normal form has the same verdict");
    for (int walks = 0; walks < 8 && extended.size() > 0; ++walks) {
      Lasso lasso = extended.walk(trial.random, true);
      for (std::vector<Int>& row : lasso.rows) row.resize(declared.size());
      require(Evaluator(trial.model, lasso).is_solution(), "the normal form adds no solution", to_text(lasso));
    }
    return agrees_with_evaluator(trial, graph, 1,
                                 [&](const Lasso& lasso) { return extended.accepts_some_extension(lasso); });
  });
}

TEST(ConcurrentProperty, AutomatonIsTheSameForEveryThreadCountAndExactStore) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 5);
  check_property({.one_in = 12}, [](Trial& trial) {
    const Graph expected = trial.solved();
    const std::string text = expected.text();
    for (const stcsp::StoreType& store : stcsp::builtin_stores()) {
      if (store.lossy) continue;
      stcsp::Options options = trial.options();
      options.store = store;
      options.threads = trial.random.one_of({1U, 2U, 5U});
      require(Graph(stcsp::solve(trial.parsed, options).automaton).text() == text, "the automaton is always the same",
              store.name + " on " + std::to_string(options.threads) + " threads");
    }
    return expected.size() > 1;
  });
}

}  // namespace
}  // namespace property
