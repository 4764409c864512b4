// The language's arithmetic, on numbers and on ranges, in integers that are wide enough to be exact. A model refuses a
// result that leaves 64 bits and a term wraps it, but both work it out here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>

#include "model/model_data.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {

__extension__ using ExactValue = __int128;

constexpr bool fits_64_bits(ExactValue value) {
  return value >= std::numeric_limits<Value>::min() && value <= std::numeric_limits<Value>::max();
}

// The exponent is at most 18.
constexpr Value power_of_ten(unsigned exponent) {
  Value power = 1;
  for (; exponent > 0; --exponent) power *= 10;
  return power;
}

// `a op b`, for the binary operators on numbers. Nothing where that is undefined.
constexpr std::optional<ExactValue> exact_value(Op op, Value a, Value b) {
  // clang-format off
  switch (op) {
    case Op::Add: return ExactValue{a} + b;
    case Op::Subtract: return ExactValue{a} - b;
    case Op::Multiply: return ExactValue{a} * b;
    case Op::Divide: return b == 0 ? std::nullopt : std::optional<ExactValue>(b == -1 ? -ExactValue{a} : a / b);
    case Op::Modulo: return b == 0 ? std::nullopt : std::optional<ExactValue>(b == -1 ? 0 : a % b);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    case Op::Eq: return a == b;
    case Op::Ne: return a != b;
    case Op::Lt: return a < b;
    case Op::Le: return a <= b;
    case Op::Gt: return a > b;
    case Op::Ge: return a >= b;
    default: return std::nullopt;
  }
  // clang-format on
}

struct ExactRange {
  ExactValue min = 0;
  ExactValue max = 0;

  [[nodiscard]] constexpr std::optional<Range> in_64_bits() const {
    if (!fits_64_bits(min) || !fits_64_bits(max)) return std::nullopt;
    return Range{static_cast<Value>(min), static_cast<Value>(max)};
  }
  constexpr ExactRange& operator+=(Range added) {
    min += added.min;
    max += added.max;
    return *this;
  }
};

// A result that may wrap may be anything.
constexpr Range fitted(ExactRange range) {
  return range.in_64_bits().value_or(Range{std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()});
}

constexpr ExactValue greatest_magnitude(Range range) { return std::max(-ExactValue{range.min}, ExactValue{range.max}); }

constexpr ExactRange range_of_abs(Range a) {
  return {std::max({ExactValue{0}, ExactValue{a.min}, -ExactValue{a.max}}), greatest_magnitude(a)};
}

// Bounds on the defined values of `a op b`, for the same operators.
constexpr ExactRange exact_range(Op op, Range a, Range b) {
  const auto at = [op](Value x, Value y) { return exact_value(op, x, y).value_or(0); };
  switch (op) {
    case Op::Add:
    case Op::Min:
    case Op::Max:
      return {at(a.min, b.min), at(a.max, b.max)};
    case Op::Subtract:
      return {at(a.min, b.max), at(a.max, b.min)};
    case Op::Multiply:
    case Op::Divide: {
      // A product is extreme at a corner, and a quotient also where the divisor is next to zero.
      std::optional<ExactRange> hull;
      for (const Value right : {b.min, b.max, Value{-1}, Value{1}}) {
        if (!b.contains(right) || (op == Op::Divide && right == 0)) continue;
        for (const ExactValue value : {at(a.min, right), at(a.max, right)}) {
          hull = hull ? ExactRange{std::min(hull->min, value), std::max(hull->max, value)} : ExactRange{value, value};
        }
      }
      return hull.value_or(ExactRange{});
    }
    case Op::Modulo: {
      const ExactValue largest = std::max(greatest_magnitude(b), ExactValue{1}) - 1;
      return {std::clamp<ExactValue>(a.min, -largest, 0), std::clamp<ExactValue>(a.max, 0, largest)};
    }
    default:
      return {0, 1};
  }
}

}  // namespace stcsp::detail
