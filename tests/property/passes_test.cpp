#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "harness/tuning.hpp"
#include "stcsp/error.hpp"
#include "stcsp/inspect.hpp"
#include "trial.hpp"

namespace property {
namespace {

TEST(Property, NoSetOfPassesChangesTheLanguage) {
  check_property({.one_in = 3, .telling_percent = 40}, [](Trial& trial) {
    // Without its passes, a step may have to scan a wide range.
    if (trial.wide) return false;
    stcsp::Options options = trial.options();
    const std::size_t one_in = trial.random.one_of({1U, 2U, 5U});
    std::string names;
    for (const stcsp::OptionalPass& pass : stcsp::optional_passes()) {
      if (trial.random.below(one_in) != 0) continue;
      options.disabled_passes.push_back(pass.name);
      names.append(names.empty() ? "" : ",").append(pass.name);
    }
    const Graph expected = trial.solved();
    require(expected.same_language(Trial::solved(trial.parsed, options)), "the passes keep the language",
            "--disable " + names);
    return expected.size() > 1;
  });
}

TEST(Property, NoThresholdChangesTheLanguage) {
  check_property({.one_in = 2, .telling_percent = 40}, [](Trial& trial) {
    // With less effort to spend, a step may have to scan a wide range.
    if (trial.wide) return false;
    const stcsp::testing::LoweredAtRandom tuning(trial.random.bits());
    stcsp::Options options = trial.options();
    options.limits.tuning = &tuning;
    const Graph expected = trial.solved();
    require(expected.same_language(Trial::solved(trial.parsed, options)), "the thresholds keep the language");
    return expected.size() > 1;
  });
}

std::vector<std::string> passes_of(const stcsp::Model& model, const stcsp::Options& options) {
  try {
    return stcsp::solve(model, options).statistics.passes;
  } catch (const stcsp::Stopped& stop) {
    return stop.statistics().passes;
  }
}

// An empty model if that variable has no definition.
stcsp::Model with_last_variable_local(const Model& model) {
  std::string text = to_text(model);
  const std::size_t place = text.rfind("var ");
  try {
    return stcsp::parse_model(place == std::string::npos ? text : text.replace(place, 3, "local"));
  } catch (const stcsp::InputError&) {
    return {};
  }
}

// The other properties say nothing of a pass that none of their models reaches. This one takes its own seeds, so that
// it does not depend on how many models they are given.
TEST(Property, EachOptionalPassChangesSomeModel) {
  constexpr std::uint64_t kMostModels = 4000;
  std::set<std::string> idle;
  for (const stcsp::OptionalPass& pass : stcsp::optional_passes()) idle.insert(pass.name);
  // The reductions serve other questions, and have random models of their own.
  for (const char* name : {"projections", "subsumption", "symmetry"}) idle.erase(name);
  for (std::uint64_t seed = 0; seed < kMostModels && !idle.empty(); ++seed) {
    const Model model = random_model(seed);
    const Trial trial(model, seed, std::chrono::seconds(30));
    const stcsp::testing::LoweredAtRandom tuning(seed);
    stcsp::Options options = trial.options();
    options.limits.max_nodes = 1;
    if (!trial.wide && seed % 2 == 1) options.limits.tuning = &tuning;
    for (const std::string& name : passes_of(trial.parsed, options)) idle.erase(name);
    if (!idle.contains("locals")) continue;
    for (const std::string& name : passes_of(with_last_variable_local(model), options)) idle.erase(name);
  }
  EXPECT_EQ(idle, std::set<std::string>{});
}

}  // namespace
}  // namespace property
