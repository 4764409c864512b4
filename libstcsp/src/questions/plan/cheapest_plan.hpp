// plan() for a model with a `minimize`.
#pragma once

#include "stcsp/solve.hpp"

namespace stcsp::detail {

Witness cheapest_plan(const Model& model, const Options& options);

}  // namespace stcsp::detail
