#include <gtest/gtest.h>

#include <algorithm>

#include "evaluator.hpp"
#include "trial.hpp"

namespace property {
namespace {

// Checks a witness against the full solve and the evaluator, and returns its solution.
std::optional<Lasso> checked_witness(const Trial& trial, const stcsp::Witness& witness) {
  require(witness.trace.has_value() == trial.satisfiable(trial.model),
          "there is a witness just if there is a solution");
  if (!witness.trace) return std::nullopt;
  require(!witness.trace->loop.empty(), "a witness has a loop");
  Lasso lasso{witness.trace->stem, witness.trace->stem.size()};
  lasso.rows.insert(lasso.rows.end(), witness.trace->loop.begin(), witness.trace->loop.end());
  for (const std::vector<Int>& row : lasso.rows) {
    require(row.size() == trial.model.domains.size(), "a witness has a value for each variable");
  }
  require(Evaluator(trial.model, lasso).is_solution(), "a witness is a solution", to_text(lasso));
  return lasso;
}

// The model whose every `until` is met by `deadline`.
Model hurried(Model model, Int deadline) {
  const Expr clock = variable(model.domains.size());
  model.domains.push_back({0, deadline});
  const Expr in_time = binary(Op::Lt, clock, number(deadline));
  for (Constraint& constraint : model.constraints) {
    if (!is_until(constraint)) continue;
    const Expr wait = constraint.form == Form::Until ? constraint.operands[0] : number(1);
    constraint = {Form::Until, {binary(Op::And, wait, in_time), constraint.operands.back()}};
  }
  model.constraints.push_back({Form::Equal, {first(clock), number(0)}});
  model.constraints.push_back({Form::Equal, {next(clock), binary(Op::Add, clock, in_time)}});
  return model;
}

stcsp::Options with_any_prefix(Trial& trial) {
  stcsp::Options options = trial.options();
  options.prefix = trial.random.one_of({1U, 1U, 2U, 3U});
  return options;
}

TEST(Property, ExistsFindsASolutionJustIfThereIsOne) {
  check_property({.one_in = 3}, [](Trial& trial) {
    return checked_witness(trial, stcsp::exists(trial.parsed, with_any_prefix(trial))).has_value();
  });
}

TEST(Property, PlanMeetsItsLastUntilAsEarlyAsAnySolution) {
  check_property({.one_in = 2, .telling_percent = 25}, [](Trial& trial) {
    const stcsp::Witness witness = stcsp::plan(trial.parsed, with_any_prefix(trial));
    const std::optional<Lasso> lasso = checked_witness(trial, witness);
    if (!lasso) return false;
    const std::optional<std::size_t> met = Evaluator(trial.model, *lasso).goal_time();
    const std::string evidence =
        to_text(*lasso) + "goal time " + (witness.goal_time ? std::to_string(*witness.goal_time) : "none");
    require(witness.goal_time == met, "the goal time is when the plan meets its last until", evidence);
    if (met && *met > 0) {
      require(!trial.satisfiable(hurried(trial.model, static_cast<Int>(*met) - 1)), "no plan is earlier", evidence);
    }
    return met.has_value();
  });
}

TEST(Property, ExplainNamesAMinimalConflict) {
  check_property({.one_in = 2, .telling_percent = 2}, [](Trial& trial) {
    // Without the constraints that pin them down, wide variables have too many values to search.
    if (trial.wide) return false;
    const std::vector<stcsp::SourceConstraint> named = stcsp::explain(trial.parsed, trial.options());
    require(named.empty() == trial.satisfiable(trial.model), "there is a conflict just if there is no solution");
    if (named.empty()) return false;
    Model conflict = trial.model;
    conflict.constraints.clear();
    // The first line holds the declarations.
    for (const auto& source : named) conflict.constraints.push_back(trial.model.constraints.at(source.line - 2));
    require(!trial.satisfiable(conflict), "the named constraints conflict", to_text(conflict));
    for (std::size_t dropped = 0; dropped < named.size(); ++dropped) {
      Model rest = conflict;
      rest.constraints.erase(rest.constraints.begin() + static_cast<std::ptrdiff_t>(dropped));
      require(trial.satisfiable(rest), "the conflict needs each named constraint", named[dropped].text);
    }
    return true;
  });
}

}  // namespace
}  // namespace property
