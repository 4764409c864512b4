// Collects the warnings about a model.
#pragma once

#include <cstddef>
#include <string_view>

#include "model/model_data.hpp"

namespace stcsp::detail {

// A generated model may repeat one form a million times, and each message costs a pass over the text.
inline constexpr std::size_t kMaxWarnings = 20;

inline void warn(ModelData& model, const Source& file, Place place, std::string_view cause) {
  if (model.warnings.size() < kMaxWarnings) {
    model.warnings.push_back(file.message(place, "warning", cause));
  } else if (model.warnings.size() == kMaxWarnings) {
    model.warnings.push_back(file.name + ": warning: further warnings are not shown");
  }
}

inline void warn(ModelData& model, Place place, std::string_view cause) { warn(model, *model.source, place, cause); }

}  // namespace stcsp::detail
