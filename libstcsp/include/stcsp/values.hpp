/// @file
/// The plain values that every part of the library shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace stcsp {

/// The value of a stream at one time.
using Value = std::int64_t;

/// The values from `min` to `max`, both included.
struct Range {
  Value min = 0;  ///< The least value.
  Value max = 0;  ///< The greatest value.

  /// Whether `value` lies in the range.
  [[nodiscard]] constexpr bool contains(Value value) const { return min <= value && value <= max; }
  /// Ranges are equal when their bounds are.
  friend constexpr bool operator==(const Range&, const Range&) = default;
};

/// A declared stream variable.
struct Variable {
  std::string name;  ///< As declared; an element of an array is named like `peg[0]`.
  Range range;       ///< The values that it may take.

  /// Variables are equal when their names and ranges are.
  friend bool operator==(const Variable&, const Variable&) = default;
};

/// A value for each variable at one time, in the order of declaration.
using Letter = std::vector<Value>;

/// The streams that run through `stem` once and then through `loop` for ever. With no loop, a finite prefix.
struct Trace {
  std::vector<Letter> stem;  ///< The time points before the loop.
  std::vector<Letter> loop;  ///< The time points that repeat.

  /// Traces are equal when they are spelled the same.
  friend bool operator==(const Trace&, const Trace&) = default;
};

}  // namespace stcsp
