// Finds the locals that only name earlier values, so that lowering can put their definitions in their place.
//
// As a stream, `n == prev (x, 1, 0) + ... + prev (x, 30, 0)` needs every one of those values. If `n <= 2` is all that
// reads it, the window passes can keep far less, but only once the sum stands in that comparison.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/definitions.hpp"

namespace stcsp::detail {

// Whether the equation for the later times says nothing else, so that it can go once the local is replaced.
bool is_replaceable(const ModelData& model, const Definition& local);

// For each local, its value if it is to be replaced. No such value leads back to its own local.
std::vector<std::optional<Definition>> find_inlined_locals(const ModelData& model, std::span<const Definition> locals,
                                                           Budget& budget);

}  // namespace stcsp::detail
