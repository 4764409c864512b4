#pragma once

#include <algorithm>

#include "model/model_data.hpp"

namespace stcsp::detail {

inline bool has_assumptions(const ModelData& model) {
  return std::ranges::any_of(model.constraints, &Constraint::assumed);
}

}  // namespace stcsp::detail
