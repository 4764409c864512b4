// Finds the streams that a model defines from the others.
//
// A stream `v` is defined by `v == e`, or by `first v == a` and `next v == b`, either way round. The other side may
// read any stream at earlier times. At the time that it defines, it may read those that are known, and those that are
// defined without `v`. It may not read later times. So a row of the known streams, with the rows before it, fixes all
// the others.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Definition {
  // Places in ModelData::constraints. They are the same for `v == e`.
  std::size_t start_constraint = 0;
  std::size_t later_constraint = 0;
  // Their sides that give the value at time 0, and the others.
  ExprId start{};
  ExprId later{};
  bool delayed = false;  // the equation is `next v == later`
};

// For each stream, its definition from the declared variables that are not `missing`. Those have none themselves.
// `missing` has an entry for each declared variable, or is empty. An assumption defines nothing.
std::vector<std::optional<Definition>> find_definitions(const ModelData& model, const std::vector<bool>& missing,
                                                        Budget& budget);

// For each declared variable, whether it has such a definition.
std::vector<bool> defined_variables(const ModelData& model, const std::vector<bool>& missing, Budget& budget);

// For each local. Throws InputError, which names one that is not defined.
std::vector<Definition> definitions_of_locals(const ModelData& model, Budget& budget);

// For each constraint, whether it defines a local.
std::vector<bool> defining_constraints(const ModelData& model, std::span<const Definition> locals);

}  // namespace stcsp::detail
