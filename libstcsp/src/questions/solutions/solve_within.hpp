// solve() as a part of a larger call.
#pragma once

#include "model/model_data.hpp"
#include "stcsp/solve.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Runs in the caller's arena, and fills in `statistics` in place of those of the result.
Result solve_within(const ModelData& model, const Options& options, Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
