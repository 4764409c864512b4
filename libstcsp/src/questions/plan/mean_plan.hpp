// plan() for a model with a cost and no `until`.
#pragma once

#include "model/model_data.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

// Throws InputError if the model has a recurring goal.
Witness plan_of_least_mean(const ModelData& model, Options options);

}  // namespace stcsp::detail
