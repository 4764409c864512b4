// Orders and symmetries in the model's own names.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "reduce/subsumption/orders.hpp"
#include "reduce/symmetry/alike_parts.hpp"

namespace stcsp::detail {

// Like "`charge`: more is better".
std::vector<std::string> describe_orders(const LaterStep& step, const Claims& claims,
                                         std::span<const Variable> streams);
// Like "`cache`, `ptr`: indices 0..7 are alike".
std::string describe_parts(const LaterStep& step, const AlikeParts& parts, std::span<const Variable> streams);

}  // namespace stcsp::detail
