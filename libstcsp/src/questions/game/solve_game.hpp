// A game, put to the engines.
#pragma once

#include "questions/game/game_question.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

GameAnswer solve_game(const GameQuestion& question, StrategyForm form, Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
