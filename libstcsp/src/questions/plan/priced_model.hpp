// Puts a model's cost on the edges of its search.
//
// The cost becomes one more variable, which an equation defines. So the step computes it and writes it into each label,
// and no node holds it. A cost that reads ahead, like `distance[at][next at]`, is charged that many steps late.
#pragma once

#include <cstdint>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct PricedModel {
  ModelData model;        // its last variable is the cost of `lag` steps ago, and 0 before that
  std::uint64_t lag = 0;  // at least the one that was asked for
};

// The model must have a cost.
PricedModel with_cost_variable(const ModelData& model, std::uint64_t least_lag, Budget& budget);

}  // namespace stcsp::detail
