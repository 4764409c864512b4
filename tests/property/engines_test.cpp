// Each symbolic engine, forced, against the explicit search.
#include <gtest/gtest.h>

#include "evaluator.hpp"
#include "harness/logic_play.hpp"
#include "harness/tuning.hpp"
#include "stcsp/control.hpp"
#include "trial.hpp"

namespace property {
namespace {

// The node limit then counts BDD nodes or SAT variables, and skips the models with wide products.
stcsp::Options forcing(const Trial& trial, stcsp::Engine engine) {
  stcsp::Options options = trial.options();
  options.engine = engine;
  if (engine != stcsp::Engine::Explicit) options.limits.max_nodes = 30'000;
  return options;
}

Lasso as_lasso(const stcsp::Trace& trace) {
  Lasso lasso{trace.stem, trace.stem.size()};
  lasso.rows.insert(lasso.rows.end(), trace.loop.begin(), trace.loop.end());
  return lasso;
}

std::vector<std::string> some_variables(Trial& trial) {
  std::vector<std::string> names;
  for (const stcsp::Variable& declared : trial.parsed.variables()) {
    if (trial.random.below(2) == 0) names.push_back(declared.name);
  }
  return names;
}

void check_single_solutions(stcsp::Engine engine) {
  check_property({.one_in = 4}, [&](Trial& trial) {
    const stcsp::Witness expected = stcsp::plan(trial.parsed, forcing(trial, stcsp::Engine::Explicit));
    const stcsp::testing::Lowered tuning(trial.random.below(2) == 0 ? "symbolic." : "engines.");
    stcsp::Options options = forcing(trial, engine);
    options.limits.tuning = &tuning;
    const stcsp::Witness planned = stcsp::plan(trial.parsed, options);
    const stcsp::Witness any = stcsp::exists(trial.parsed, options);
    options.needs_loop = false;
    const stcsp::Witness to_goal = stcsp::plan(trial.parsed, options);
    require(to_goal.trace.has_value() == expected.trace.has_value() && to_goal.goal_time == expected.goal_time,
            "a plan that needs no loop has the same verdict and goal time");
    require(planned.goal_time == expected.goal_time, "the engines agree on the goal time");
    for (const stcsp::Witness* found : {&planned, &any}) {
      require(found->trace.has_value() == expected.trace.has_value(), "the engines agree on the verdict");
      if (!found->trace) continue;
      const Lasso lasso = as_lasso(*found->trace);
      require(Evaluator(trial.model, lasso).is_solution(), "an engine's trace is a solution", to_text(lasso));
      require(found == &any || Evaluator(trial.model, lasso).goal_time() == found->goal_time,
              "a plan meets its goal when it says so", to_text(lasso));
    }
    return true;
  });
}

TEST(Property, SatFindsTheSameVerdictsAndGoalTimes) { check_single_solutions(stcsp::Engine::Sat); }

TEST(Property, PdrFindsTheSameVerdictsAndGoalTimes) { check_single_solutions(stcsp::Engine::Pdr); }

// Where its head start is lowered, the symbolic engines race even on these small models.
TEST(Property, AutoFindsTheSameVerdictsAndGoalTimes) { check_single_solutions(stcsp::Engine::Auto); }

TEST(Property, BddsFindTheSameVerdictsAndGoalTimes) { check_single_solutions(stcsp::Engine::Bdd); }

TEST(Property, BddsCountTheSameValues) {
  check_property({.one_in = 4, .telling_percent = 25}, [](Trial& trial) {
    const std::vector<std::string> names = some_variables(trial);
    const std::string expected = count_values(trial.parsed, names, forcing(trial, stcsp::Engine::Explicit)).count;
    const std::string counted = count_values(trial.parsed, names, forcing(trial, stcsp::Engine::Bdd)).count;
    require(counted == expected, "the engines count alike", counted + " and " + expected);
    return counted != "0";
  });
}

TEST(Property, BddsWinTheSameGamesAndTheirStrategiesPlaySolutions) {
  check_property({.one_in = 4, .telling_percent = 10}, [](Trial& trial) {
    const stcsp::Game game{some_variables(trial), trial.random.below(2) == 0};
    const bool expected = control(trial.parsed, game, forcing(trial, stcsp::Engine::Explicit)).controllable;
    const stcsp::ControlResult result =
        control(trial.parsed, game, forcing(trial, stcsp::Engine::Bdd), stcsp::StrategyForm::Any);
    require(result.controllable == expected, "the engines agree on who wins");
    require(result.logic.has_value() == expected, "a won game has a strategy");
    if (!result.logic) return false;
    Guesser guesser(trial.model, trial.random);
    for (int plays = 0; plays < 4; ++plays) {
      const std::optional<stcsp::Trace> play = stcsp::testing::play_logic(*result.logic, guesser.any_lasso().rows);
      require(play.has_value(), "a strategy answers every input");
      const Lasso lasso = as_lasso(*play);
      require(Evaluator(trial.model, lasso).is_solution(), "a strategy plays a solution", to_text(lasso));
    }
    return true;
  });
}

}  // namespace
}  // namespace property
