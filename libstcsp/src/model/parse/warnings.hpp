// Warnings that point at a place in a file.
#pragma once

#include <string_view>

#include "model/warnings.hpp"

namespace stcsp::detail {

// `file` is a Source, or the model's Sources.
template <typename File>
void warn(ModelData& model, const File& file, Place place, std::string_view cause) {
  add_warning(model, [&] { return file.message(place, "warning", cause); });
}

inline void warn(ModelData& model, Place place, std::string_view cause) { warn(model, model.sources, place, cause); }

}  // namespace stcsp::detail
