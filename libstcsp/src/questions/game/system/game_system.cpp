#include "questions/game/system/game_system.hpp"

#include <string>

#include "model/assumptions.hpp"
#include "normalise/pass_list.hpp"

namespace stcsp::detail {

GameSystem normalise_game(const ModelData& model, const NormaliseOptions& options, Budget& budget) {
  if (has_assumptions(model)) return strict_game(model, options.passes, budget);
  NormaliseOptions without_guesses = options;
  without_guesses.passes.disabled.emplace_back(kGuessPass.name);
  GameSystem game{.system = normalise(model, without_guesses, budget)};
  const Term accepting = accepting_term(game.system);
  if (accepting != Term::True) game.recurring_guarantees.push_back(accepting);
  return game;
}

}  // namespace stcsp::detail
