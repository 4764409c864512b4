// With no assumption it does not matter when a constraint is broken, so the game is played on the automaton of the
// solutions, which all the passes have made small. Otherwise it is played on the nodes of the strict game.
#include "questions/game/explicit/explicit_game.hpp"

#include <memory>
#include <utility>

#include "model/assumptions.hpp"
#include "questions/game/explicit/game_search.hpp"
#include "questions/game/warnings.hpp"
#include "questions/solutions/solve_within.hpp"

namespace stcsp::detail {
namespace {

Automaton solutions_of_game(const ModelData& model, Options options, Budget& budget, Statistics& statistics) {
  options.build_automaton = true;
  return solve_within(model, options, budget, statistics).automaton;
}

std::unique_ptr<GameGraph> strict_graph(const ModelData& model, const Game& game, const Options& options,
                                        Budget& budget, Statistics& statistics) {
  const auto make_system = [&] { return strict_game(model, {options.disabled_passes}, budget); };
  return explore_game(make_system, model.variables, game, options.store, statistics, budget);
}

bool guesses_values(const ModelData& model, const Options& options, Budget& budget) {
  const TransitionSystem system = normalise(model, {.passes = {options.disabled_passes}}, budget);
  return system.inputs.size() > system.declared + system.locals;
}

}  // namespace

ControlResult control_explicitly(const ModelData& model, const Game& game, const Options& options, Budget& budget,
                                 Statistics& statistics) {
  ControlResult result;
  std::optional<AutomatonData> strategy;
  if (!has_assumptions(model)) {
    strategy = find_controller(solutions_of_game(model, options, budget, statistics).data(), game, budget);
  } else if (auto win = find_controller(*strict_graph(model, game, options, budget, statistics), game, budget)) {
    result.warnings = warn_of_broken_assumptions(model, game, *win, budget);
    win->strategy.assumptions = true;
    strategy = std::move(win->strategy);
  }
  result.controllable = strategy.has_value();
  if (strategy && options.build_automaton) {
    result.strategy = Automaton(std::make_shared<const AutomatonData>(std::move(*strategy)));
  }
  return result;
}

// The strict game gives the better play, which goes on until a constraint is really broken. But it waits for a far `@`
// that normalise() would guess, which may take exponentially more nodes.
std::optional<OpponentWin> oppose_explicitly(const ModelData& model, const Game& game, const Options& options,
                                             Budget& budget, Statistics& statistics) {
  if (!has_assumptions(model) && guesses_values(model, options, budget)) {
    return find_opponent(solutions_of_game(model, options, budget, statistics).data(), game, budget);
  }
  std::optional<OpponentWin> win = find_opponent(*strict_graph(model, game, options, budget, statistics), game, budget);
  if (win) win->strategy.assumptions = has_assumptions(model);
  return win;
}

}  // namespace stcsp::detail
