/// @file
/// The plain values that every part of the library shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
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

/// A scaled value as people read it: `24.5` for 245 with one place.
inline std::string decimal_text(Value value, unsigned places) {
  std::string text = std::to_string(value);
  if (places == 0) return text;
  const std::size_t sign = value < 0 ? 1 : 0;
  if (text.size() - sign <= places) text.insert(sign, places + 1 - (text.size() - sign), '0');
  text.insert(text.size() - places, 1, '.');
  return text;
}

/// An exact decimal number: `{245, 1}` is 24.5, and `{2450, 2}` is 24.50.
struct Decimal {
  Value scaled = 0;     ///< Its digits as a whole number.
  unsigned places = 0;  ///< How many of them follow the point; at most 18.

  /// Decimals are equal when they are spelled the same.
  friend constexpr bool operator==(const Decimal&, const Decimal&) = default;
};

/// A declared stream variable.
struct Variable {
  std::string name;  ///< As declared; an element of an array is named like `peg[0]`.
  Range range;       ///< The values that it may take.
  /// If its range is an `enum`, the name of each value from 0 on. Otherwise empty.
  std::vector<std::string> names{};
  /// Its decimal places. `range` and all its values are scaled to whole numbers: with one place, 245 stands for 24.5.
  unsigned places = 0;

  /// Variables are equal when `name`, `range` and `places` are.
  friend bool operator==(const Variable& a, const Variable& b) {
    return a.name == b.name && a.range == b.range && a.places == b.places;
  }
};

/// Lets `auto [name, range] = variable;` bind just those two members.
template <std::size_t Index, typename Self>
requires std::is_same_v<std::remove_cvref_t<Self>, Variable>
constexpr auto&& get(Self&& variable) {
  if constexpr (Index == 0) {
    return std::forward<Self>(variable).name;
  } else {
    return std::forward<Self>(variable).range;
  }
}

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

/// @cond
template <>
struct std::tuple_size<stcsp::Variable> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, stcsp::Variable> : std::conditional<Index == 0, std::string, stcsp::Range> {};
/// @endcond
