// Spells a power as products, for the parser and for the C++ API.
#pragma once

#include <bit>
#include <cstdint>

#include "model/model_data.hpp"

namespace stcsp::detail {

// By repeated squaring, so an even power is a square. `apply(op, a, b)` makes a binary operator.
template <typename Operand, typename Apply>
Operand expand_power(const Operand& base, Value exponent, Apply apply) {
  // This is 1, and undefined where the base is.
  if (exponent == 0) return apply(Op::Eq, base, base);
  Operand result = base;
  for (std::uint64_t bit = std::bit_floor(static_cast<std::uint64_t>(exponent)) >> 1; bit != 0; bit >>= 1) {
    result = apply(Op::Multiply, result, result);
    if ((static_cast<std::uint64_t>(exponent) & bit) != 0) result = apply(Op::Multiply, result, base);
  }
  return result;
}

}  // namespace stcsp::detail
