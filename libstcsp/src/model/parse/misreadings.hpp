// Finds constraints that are legal and most likely mean something else than their writer thinks.
#pragma once

#include <cstddef>

#include "model/model_data.hpp"

namespace stcsp::detail {

// Whether the expression is an `and` whose first operand speaks of one fixed time, and another of all times, as in
// `first x eq 0 and y eq 0`. Adds the number of nodes that it visits to `work`.
bool mixes_start_with_all_times(const ModelData& model, ExprId root, std::size_t& work);

}  // namespace stcsp::detail
