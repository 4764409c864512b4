// Fingerprints that tie saved work to what it was computed from.
#pragma once

#include <cstdint>

#include "model/model_data.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// Comments, spacing and the file's name do not count. A host's predicate counts by its answers to a sample.
std::uint64_t model_digest(const ModelData& model);

// Covers the meaning of keys and labels, and the code that makes them. The prefix does not count.
std::uint64_t step_digest(const Step& step);

}  // namespace stcsp::detail
