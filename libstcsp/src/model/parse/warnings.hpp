// Collects the warnings about a model.
#pragma once

#include <cstddef>
#include <string_view>

#include "model/model_data.hpp"

namespace stcsp::detail {

// A generated model may repeat one form a million times, and each message costs a pass over the text.
inline constexpr std::size_t kMaxWarnings = 20;

// `file` is a Source, or the model's Sources.
template <typename File>
void warn(ModelData& model, const File& file, Place place, std::string_view cause) {
  if (model.warnings.size() < kMaxWarnings) {
    model.warnings.push_back(file.message(place, "warning", cause));
  } else if (model.warnings.size() == kMaxWarnings) {
    model.warnings.push_back((model.sources.empty() ? "" : model.sources.name({}) + ": ") +
                             "warning: further warnings are not shown");
  }
}

inline void warn(ModelData& model, Place place, std::string_view cause) { warn(model, model.sources, place, cause); }

}  // namespace stcsp::detail
