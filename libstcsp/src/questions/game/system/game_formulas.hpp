// A model as total terms, with the last time that the text of each reads.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "model/definitions.hpp"
#include "model/times_read.hpp"
#include "normalise/lower_expressions.hpp"

namespace stcsp::detail {

struct GameConstraint {
  Constraint::Kind kind = Constraint::Kind::Always;
  bool assumed = false;
  Term holds = Term::True;
  TimesRead holds_read{};
  Term goal = Term::True;
  TimesRead goal_read{};
};

struct GameFormulas {
  GameFormulas(const ModelData& source, bool with_cost, Budget& budget);

  const ModelData& model;
  std::vector<Definition> locals;
  std::vector<GameConstraint> constraints;  // all but those that only define a local
  Formulas formulas;
  std::map<ExprId, LoweredExpr> lowered;  // the values of the locals are among them
  std::optional<Term> cost;               // it reads no later time; unset if that cannot be had
};

// Replaces windows by their automata. One that is certain to fail counts down to the time at which its text is broken.
void compile_game_windows(GameFormulas& game, Budget& budget);

}  // namespace stcsp::detail
