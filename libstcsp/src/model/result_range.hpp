// Interval arithmetic over the operators of the language.
#pragma once

#include <optional>
#include <span>

#include "model/model_data.hpp"

namespace stcsp::detail {

// Bounds on the defined values of `op` over operands within `operands`, or nothing if a value or a partial sum may
// leave 64 bits. Not for Constant, Variable, Local and Element, whose ranges do not follow from their operands.
std::optional<Range> result_range(Op op, std::span<const Range> operands);

}  // namespace stcsp::detail
