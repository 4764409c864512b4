// Checks what `minimize` asks of its expression.
#pragma once

#include "model/model_data.hpp"

namespace stcsp::detail {

// Throws BuildError unless the declared ranges show that the expression is defined.
// Returns whether they show that it is at least 0.
bool check_cost(const ModelData& model, ExprId cost);

}  // namespace stcsp::detail
