// A constraint as the public API names it.
#pragma once

#include <cstddef>

#include "model/model_data.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

inline SourceConstraint as_written(const ModelData& model, std::size_t index) {
  const Constraint& constraint = model.constraints[index];
  return {index, constraint.line, constraint_text(model, index),
          constraint.line == 0 ? "" : model.sources.name(constraint.place)};
}

}  // namespace stcsp::detail
