// What each engine is asked about a game, and what it answers.
#pragma once

#include <optional>

#include "automaton/names.hpp"
#include "model/model_data.hpp"
#include "questions/game/outcome.hpp"
#include "stcsp/control.hpp"

namespace stcsp::detail {

struct GameQuestion {
  const ModelData& model;
  const Game& game;
  const Options& options;
  Roles roles;
  bool with_strategy = false;
  bool with_cost = false;  // the strategy prefers cheap moves; only if has_usable_cost()

  [[nodiscard]] bool with_shield() const { return with_strategy && game.permissive; }
};

struct GameAnswer {
  GameOutcome outcome = GameOutcome::Lost;
  std::optional<Automaton> strategy{};
  std::optional<LogicStrategy> logic{};
};

}  // namespace stcsp::detail
