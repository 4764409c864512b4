// Checks what `minimize` asks of its expression.
#pragma once

#include "model/model_data.hpp"

namespace stcsp::detail {

// Throws BuildError unless the declared ranges show that the expression is defined and at least 0.
void check_cost(const ModelData& model, ExprId cost);

}  // namespace stcsp::detail
