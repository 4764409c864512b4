// Writes a model in the language.
#pragma once

#include <string>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Text that reads back with the same variables and solutions, and without a warning about parentheses.
// The model has no Predicate, and each of its Selects is one that selected_array() names.
std::string model_text(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
