// Lowering for a caller that needs the expressions of a model one by one.
#pragma once

#include <span>
#include <vector>

#include "normalise/formulas.hpp"

namespace stcsp::detail {

struct LoweredExpr {
  Term value;  // anything where it is not defined
  Term defined;
  Term truth;  // whether it is defined and not zero
};

// `formulas` must have its streams, and no terms yet. Locals stay streams.
std::vector<LoweredExpr> lower_expressions(const ModelData& model, std::span<const ExprId> roots, Formulas& formulas,
                                           Budget& budget);

}  // namespace stcsp::detail
