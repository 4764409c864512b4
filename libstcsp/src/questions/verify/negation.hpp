// The solutions that do not keep an assertion, as a model.
#pragma once

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// `model` with no cost and no assertions.
ModelData constraints_alone(ModelData model);

// `assertion` has its nodes in `model`. The result may have more variables, which come last.
ModelData with_violation(const ModelData& model, const Assertion& assertion, Budget& budget);

}  // namespace stcsp::detail
