// Rewrites a model to the four forms of Lee, Lee and Zhong (2018).
#pragma once

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Every constraint of the result is `x == next y`, `x == y @ t` or `x until y` over variables, or has no temporal
// operator but `first`. The declared variables come first, and their streams determine those of the others.
// Locals become such other variables. Recurring goals and the cost stay, over variables.
ModelData to_four_forms(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
