// Games by the BDD engine.
#pragma once

#include "questions/game/game_question.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Its strategy is logic. Throws UnsuitableEngine.
GameAnswer solve_game_by_bdd(const GameQuestion& question, Budget& budget);

}  // namespace stcsp::detail
