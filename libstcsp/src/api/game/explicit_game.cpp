// With no assumption it does not matter when a constraint is broken, so the game is played on the automaton of the
// solutions, which all the passes have made small. Otherwise it is played on the nodes of the strict game.
#include "api/game/explicit_game.hpp"

#include <memory>
#include <utility>

#include "api/call.hpp"
#include "api/game/game_warnings.hpp"
#include "explore/game/game_search.hpp"
#include "model/assumptions.hpp"

namespace stcsp::detail {
namespace {

Result solutions_of_game(const Model& model, Options options) {
  options.build_automaton = true;
  return solve(model, options);
}

std::unique_ptr<GameGraph> strict_graph(const ModelData& model, const Game& game, const Options& options,
                                        Statistics& statistics, Budget& budget) {
  const auto make_system = [&] { return strict_game(model, {options.disabled_passes}, budget); };
  return explore_game(make_system, model.variables, game, options.store, statistics, budget);
}

// Waiting for a far `@` where normalise() would guess it may take exponentially more nodes.
bool guesses_values(const ModelData& model, const Options& options) {
  Budget budget(options.limits);
  const TransitionSystem system = normalise(model, {.passes = {options.disabled_passes}}, budget);
  return system.inputs.size() > system.declared + system.locals;
}

}  // namespace

ControlResult control_explicitly(const Model& model, const Game& game, const Options& options) {
  ControlResult result;
  std::optional<AutomatonData> strategy;
  if (has_assumptions(model.data())) {
    result.statistics = run_call(options, [&](Budget& budget, Statistics& statistics) {
      std::optional<ControllerWin> win =
          find_controller(*strict_graph(model.data(), game, options, statistics, budget), game, budget);
      if (!win) return;
      result.warnings = warn_of_broken_assumptions(model.data(), game, *win, budget);
      win->strategy.assumptions = true;
      strategy = std::move(win->strategy);
    });
  } else {
    Result solved = solutions_of_game(model, options);
    const Statistics playing = run_call(options, [&](Budget& budget, Statistics& /*statistics*/) {
      strategy = find_controller(solved.automaton.data(), game, budget);
    });
    result.statistics = std::move(solved.statistics);
    result.statistics.peak_bytes = playing.peak_bytes;
    result.statistics.phases.insert(result.statistics.phases.end(), playing.phases.begin(), playing.phases.end());
  }
  result.controllable = strategy.has_value();
  if (strategy && options.build_automaton) {
    result.strategy = Automaton(std::make_shared<const AutomatonData>(std::move(*strategy)));
  }
  return result;
}

// The strict game gives the better play, which goes on until a constraint is really broken.
std::optional<OpponentWin> oppose_explicitly(const Model& model, const Game& game, const Options& options) {
  const bool assumes = has_assumptions(model.data());
  std::optional<Automaton> solutions;
  if (!assumes && guesses_values(model.data(), options)) solutions = solutions_of_game(model, options).automaton;
  std::optional<OpponentWin> win;
  run_call(options, [&](Budget& budget, Statistics& statistics) {
    win = solutions ? find_opponent(solutions->data(), game, budget)
                    : find_opponent(*strict_graph(model.data(), game, options, statistics, budget), game, budget);
  });
  if (win) win->strategy.assumptions = assumes;
  return win;
}

}  // namespace stcsp::detail
