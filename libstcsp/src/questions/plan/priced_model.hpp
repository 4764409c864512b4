// Puts a model's cost on the edges of its search.
//
// The cost becomes one more variable, which an equation defines. So the step computes it and writes it into each label,
// and no node holds it. A cost that reads ahead, like `distance[at][next at]`, is charged that many steps late.
#pragma once

#include <cstdint>

#include "engines/explicit/run_hooks.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

struct PricedModel {
  ModelData model;        // its last variable is the cost of `lag` steps ago, and 0 before that
  std::uint64_t lag = 0;  // at least the one that was asked for
};

// The model must have a cost.
PricedModel with_cost_variable(const ModelData& model, std::uint64_t least_lag, Budget& budget);

struct PricedSystem {
  ModelData model;  // as in PricedModel
  TransitionSystem system;
  Pricing pricing;
};

// With aligned untils, which are seen with the last cost that counts or one step after it.
PricedSystem priced_system(const ModelData& model, const PassSelection& passes, Budget& budget);

// A plan of the model as it was written, from a trace of the priced one and the cost that is minimised.
Witness priced_witness(Trace trace, std::optional<std::uint64_t> goal_time, PlanCost cost, const CostExpr& written);

}  // namespace stcsp::detail
