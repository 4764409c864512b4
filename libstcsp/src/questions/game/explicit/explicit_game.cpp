// With no assumption it does not matter when a constraint is broken, so the game is played on the automaton of the
// solutions, which all the passes have made small. Otherwise it is played on the nodes of the strict game, and also
// where the edges need a cost.
#include "questions/game/explicit/explicit_game.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "model/model_data.hpp"
#include "questions/game/explicit/game_search.hpp"
#include "questions/solutions/solve_within.hpp"

namespace stcsp::detail {
namespace {

Automaton solutions_of_game(const ModelData& model, Options options, Budget& budget, Statistics& statistics) {
  options.build_automaton = true;
  return solve_within(model, options, budget, statistics).automaton;
}

std::unique_ptr<GameGraph> strict_graph(const ModelData& model, const Game& game, const Options& options,
                                        bool with_cost, Budget& budget, Statistics& statistics) {
  const auto make_system = [&] {
    GameSystem strict = strict_game(model, {options.disabled_passes}, budget, with_cost);
    if (with_cost && !model.has_assumptions()) merge_goals(strict);
    return strict;
  };
  return explore_game(make_system, model.variables, game, options.store, statistics, budget);
}

bool guesses_values(const ModelData& model, const Options& options, Budget& budget) {
  const TransitionSystem system = normalise(model, {.passes = {options.disabled_passes}}, budget);
  return system.inputs.size() > system.declared + system.locals;
}

}  // namespace

GameAnswer solve_game_explicitly(const GameQuestion& question, Budget& budget, Statistics& statistics) {
  const auto& [model, game, options, roles, with_strategy, with_cost] = question;
  const bool assumes = model.has_assumptions();
  ControllerWin win;
  if (assumes || with_cost) {
    const std::unique_ptr<GameGraph> graph = strict_graph(model, game, options, with_cost, budget, statistics);
    win = find_controller(*graph, game, with_strategy, !assumes, budget);
    if (win.strategy) {
      win.strategy->assumptions = assumes;
      win.strategy->recurring = !assumes && std::ranges::any_of(model.constraints, [](const Constraint& constraint) {
        return constraint.kind == Constraint::Kind::Recurring || constraint.kind == Constraint::Kind::Response;
      });
    }
  } else {
    win = find_controller(solutions_of_game(model, options, budget, statistics).data(), game, with_strategy, budget);
  }
  if (!win.strategy) return {win.outcome};
  return {win.outcome, Automaton(std::make_shared<const AutomatonData>(std::move(*win.strategy)))};
}

// The strict game gives the better play, which goes on until a constraint is really broken. But it waits for a far `@`
// that normalise() would guess, which may take exponentially more nodes.
std::optional<OpponentWin> oppose_explicitly(const ModelData& model, const Game& game, const Options& options,
                                             Budget& budget, Statistics& statistics) {
  if (!model.has_assumptions() && guesses_values(model, options, budget)) {
    return find_opponent(solutions_of_game(model, options, budget, statistics).data(), game, budget);
  }
  std::optional<OpponentWin> win =
      find_opponent(*strict_graph(model, game, options, false, budget, statistics), game, budget);
  if (win) win->strategy.assumptions = model.has_assumptions();
  return win;
}

}  // namespace stcsp::detail
