// Finds the declarations behind a model's variables, whose names tell them.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "model/model_data.hpp"

namespace stcsp::detail {

// `peg` for `peg[0]`.
inline std::string_view declared_name(const Variable& variable) {
  return std::string_view(variable.name).substr(0, variable.name.find('['));
}

// The streams of one `var` or `local` statement.
struct Declaration {
  std::size_t first = 0;
  std::vector<Value> sizes;  // none for a plain variable
};

std::vector<Declaration> declarations_of(const ModelData& model);

// The name of the array if a Select indexes one whole array of one dimension by a stream, else nothing.
std::string_view selected_array(const ModelData& model, ExprId select);

}  // namespace stcsp::detail
