// Solves a safety game on antichains, once an order or a symmetry of its nodes is proved.
//
// Most games have neither. So the search for all nodes starts at once, and the proof gets a small share of its work.
// If the proof succeeds, that search is given up.
#pragma once

#include <functional>

#include "questions/game/game_question.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Returns the answer of `search_all`, or else that of the antichain, whose strategy is logic. `search_all` reports its
// work to `budget`, and may be left by an exception from there. Which of the two answers does not depend on the
// threads.
GameAnswer solve_game_with_dominance(const GameQuestion& question, const std::function<GameAnswer()>& search_all,
                                     Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
