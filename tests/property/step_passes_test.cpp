// A sample of lassos can miss a lost child, so the step's passes are also held against the step without them.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "harness/tuning.hpp"
#include "trial.hpp"

namespace property {
namespace {

class StepPasses : public testing::TestWithParam<std::string_view> {};

TEST_P(StepPasses, KeepTheLanguageAndPropagationKeepsEveryEdge) {
  const Profile& profile = *std::ranges::find(profiles(), GetParam(), &Profile::name);
  check_property({.profile = &profile, .telling_percent = 25}, [](Trial& trial) {
    const auto solved_without = [&](std::vector<std::string> passes) {
      stcsp::Options options = trial.options();
      options.disabled_passes = std::move(passes);
      return Trial::solved(trial.parsed, options);
    };
    const Graph graph = solved_without({});
    require(graph.text() == solved_without({"propagate"}).text(), "propagation at run time keeps every edge");
    require(graph.same_language(solved_without({"tighten", "moves", "equations", "propagate"})),
            "the step's passes keep the language");
    const stcsp::testing::Lowered tree("step.tree.");
    stcsp::Options with_tree = trial.options();
    with_tree.limits.tuning = &tree;
    require(graph.text() == Trial::solved(trial.parsed, with_tree).text(), "a tree of moves keeps every edge");
    return graph.size() != 0;
  });
}

INSTANTIATE_TEST_SUITE_P(Property, StepPasses,
                         testing::Values("Nets", "Permutations", "LinearAlternatives", "LongScans"),
                         [](const auto& param) { return std::string(param.param); });

}  // namespace
}  // namespace property
