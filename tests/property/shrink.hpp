#pragma once

#include <functional>

#include "syntax.hpp"

namespace property {

// A smaller model that still fails, by greedy steps, in a bounded number of tries.
Model shrink(Model model, const std::function<bool(const Model&)>& fails);

}  // namespace property
