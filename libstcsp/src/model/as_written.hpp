// A constraint as the public API names it.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "model/model_data.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

inline SourceConstraint with_position(const ModelData& model, const Constraint& constraint, std::string text) {
  if (constraint.label != 0) {
    const HostLabel& label = model.labels[constraint.label - 1];
    return {constraint.number, label.line, std::move(text), label.file};
  }
  return {constraint.number, constraint.line, std::move(text),
          constraint.line == 0 ? "" : model.sources.name(constraint.place)};
}

// The parts of one written constraint all give the same.
inline SourceConstraint as_written(const ModelData& model, std::size_t index) {
  return with_position(model, model.constraints[index], constraint_text(model, index));
}

inline SourceConstraint assertion_as_written(const ModelData& model, std::size_t index) {
  return with_position(model, model.assertions[index].claim, assertion_text(model, index));
}

// For each written constraint, the places of its parts in ModelData::constraints.
inline std::vector<std::vector<std::size_t>> parts_as_written(const ModelData& model) {
  std::vector<std::vector<std::size_t>> parts;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (index == 0 || model.constraints[index].number != model.constraints[index - 1].number) parts.emplace_back();
    parts.back().push_back(index);
  }
  return parts;
}

}  // namespace stcsp::detail
