// A game, put to the engines.
#pragma once

#include "model/model_data.hpp"
#include "stcsp/control.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

ControlResult solve_game(const ModelData& model, const Game& game, StrategyForm form, const Options& options,
                         Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
