// Turns a model into one whose runs may stop once the goals are met.
//
// A new variable `stop` rises at the last time point of the run. Each constraint is waived wherever it reads a later
// time than that, and each goal must be seen by then.
#pragma once

#include <optional>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Its earliest goal time is that of the model's finite runs. Nothing for a model with no `until`, with a recurring
// goal, or with an `until` that reads a fixed later time.
std::optional<ModelData> with_finite_runs(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
