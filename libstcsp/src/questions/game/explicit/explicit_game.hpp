// Games by the explicit search.
#pragma once

#include "model/model_data.hpp"
#include "questions/game/explicit/graph_game.hpp"
#include "questions/game/game_question.hpp"

namespace stcsp::detail {

// Both run in the caller's arena.
GameAnswer solve_game_explicitly(const GameQuestion& question, Budget& budget, Statistics& statistics);

std::optional<OpponentWin> oppose_explicitly(const ModelData& model, const Game& game, const Options& options,
                                             Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
