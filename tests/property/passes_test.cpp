#include <gtest/gtest.h>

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

}  // namespace
}  // namespace property
