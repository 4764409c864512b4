#include "stcsp/control.hpp"

#include <memory>
#include <utility>

#include "engines/call.hpp"
#include "model/as_written.hpp"
#include "model/definitions.hpp"
#include "questions/game/explicit/explicit_game.hpp"
#include "questions/game/solve_game.hpp"
#include "questions/game/system/game_system.hpp"
#include "questions/game/warnings.hpp"
#include "questions/minimal_subset.hpp"

namespace stcsp {
namespace {

Defeat defeat_by(detail::OpponentWin win) {
  return {.play = std::move(win.play),
          .strategy = Automaton(std::make_shared<const detail::AutomatonData>(std::move(win.strategy)))};
}

// A run could put a goal off for ever by moves that each keep the game won. `regular` posts one that may be met at
// once.
void refuse_goals(const detail::ModelData& model) {
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    const detail::Constraint& constraint = model.constraints[index];
    if (constraint.kind == detail::Constraint::Kind::Always) continue;
    const detail::ExprNode& goal = model.node(constraint.goal);
    if (goal.op == detail::Op::Constant && goal.value != 0) continue;
    const std::string cause = "a shield needs a game with no goal, since allowed moves could put a goal off for ever";
    if (constraint.line != 0) model.sources.fail(constraint.place, cause);
    throw InputError(detail::constraint_text(model, index) + ": " + cause);
  }
}

}  // namespace

ControlResult control(const Model& model, const Game& game, const Options& options, StrategyForm form) {
  ControlResult result;
  Statistics totals = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    const detail::ModelData& data = model.data();
    detail::GameQuestion question{data, game, options, detail::assign_roles(data.variables, game)};
    if (game.permissive) refuse_goals(data);
    result.warnings = detail::warn_of_constraints_on_inputs(data, game, budget);
    const bool has_cost = detail::has_usable_cost(data, budget);
    if (data.cost && !has_cost) result.warnings.push_back(detail::warning_of_ignored_cost(data));
    question.with_strategy = options.build_automaton;
    question.with_cost = options.build_automaton && has_cost;

    detail::GameAnswer answer = detail::solve_game(question, form, budget, statistics);
    for (std::string& warning : detail::warn_of_broken_assumptions(data, game, answer.outcome, budget)) {
      result.warnings.push_back(std::move(warning));
    }
    result.controllable = answer.outcome != detail::GameOutcome::Lost;
    result.strategy = std::move(answer.strategy);
    result.logic = std::move(answer.logic);
  });
  result.statistics = std::move(totals);
  return result;
}

std::optional<Defeat> explain_defeat(const Model& model, const Game& game, const Options& options) {
  const detail::ModelData& data = model.data();
  Options deciding = options;
  deciding.build_automaton = false;
  deciding.checkpoint_file = deciding.resume_file = "";
  if (control(model, game, deciding).controllable) return std::nullopt;

  // The assumptions and the definitions of the locals always stay.
  detail::Budget budget(options.limits);
  const std::vector<bool> defines = defining_constraints(data, definitions_of_locals(data, budget));
  std::vector<std::vector<std::size_t>> suspects = parts_as_written(data);
  for (std::vector<std::size_t>& parts : suspects) {
    std::erase_if(parts, [&](std::size_t index) { return defines[index] || data.constraints[index].assumed; });
  }
  std::erase_if(suspects, [](const std::vector<std::size_t>& parts) { return parts.empty(); });
  const auto with_only = [&](const std::vector<std::size_t>& chosen) {
    std::vector<bool> dropped(data.constraints.size());
    for (const std::vector<std::size_t>& parts : suspects) {
      for (const std::size_t index : parts) dropped[index] = true;
    }
    for (const std::size_t place : chosen) {
      for (const std::size_t index : suspects[place]) dropped[index] = false;
    }
    auto part = std::make_shared<detail::ModelData>(data);
    part->constraints.clear();
    for (std::size_t index = 0; index < dropped.size(); ++index) {
      if (!dropped[index]) part->constraints.push_back(data.constraints[index]);
    }
    return Model(std::move(part));
  };
  const std::vector<std::size_t> needed = detail::minimal_subset(
      suspects.size(), [&](const auto& chosen) { return !control(with_only(chosen), game, deciding).controllable; });

  std::optional<detail::OpponentWin> win;
  detail::run_call(deciding, [&](detail::Budget& own_budget, Statistics& statistics) {
    win = detail::oppose_explicitly(with_only(needed).data(), game, deciding, own_budget, statistics);
  });
  if (!win) return std::nullopt;  // only with a lossy store, or a predicate that changes its answers
  Defeat defeat = defeat_by(std::move(*win));
  for (const std::size_t place : needed)
    defeat.constraints.push_back(detail::as_written(data, suspects[place].front()));
  return defeat;
}

std::optional<Defeat> explain_defeat(const Automaton& automaton, const Game& game, const Limits& limits) {
  detail::refuse_assumptions(automaton.data());
  detail::Budget budget(limits);
  std::optional<detail::OpponentWin> win = detail::find_opponent(automaton.data(), game, budget);
  return win ? std::optional(defeat_by(std::move(*win))) : std::nullopt;
}

}  // namespace stcsp
