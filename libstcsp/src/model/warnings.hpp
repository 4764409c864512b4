// Collects the warnings about a model.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "model/model_data.hpp"

namespace stcsp::detail {

// A generated model may repeat one form a million times, and each message costs a pass over the text.
inline constexpr std::size_t kMaxWarnings = 20;

template <typename MakeMessage>
void add_warning(ModelData& model, MakeMessage message) {
  if (model.warnings.size() < kMaxWarnings) {
    model.warnings.push_back(message());
  } else if (model.warnings.size() == kMaxWarnings) {
    model.warnings.push_back((model.sources.empty() ? "" : model.sources.name({}) + ": ") +
                             "warning: further warnings are not shown");
  }
}

// `file` is a Source, or the model's Sources.
template <typename File>
void warn(ModelData& model, const File& file, Place place, std::string_view cause) {
  add_warning(model, [&] { return file.message(place, "warning", cause); });
}

inline void warn(ModelData& model, Place place, std::string_view cause) { warn(model, model.sources, place, cause); }

// For what was built in C++.
inline void warn(ModelData& model, std::string_view cause) {
  add_warning(model, [&] { return "warning: " + std::string(cause); });
}

}  // namespace stcsp::detail
