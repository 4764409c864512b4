// What a model's text shows of how many children a node has.
#pragma once

#include "model/model_data.hpp"

namespace stcsp::detail {

// Whether many variables are free at each time, so that a node may have thousands of children. It is only a guess.
bool has_many_choices(const ModelData& model);

}  // namespace stcsp::detail
