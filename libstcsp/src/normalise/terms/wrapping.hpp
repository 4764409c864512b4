// The total operators on numbers, as terms and the compiled step have them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace stcsp::detail {

template <class T>
constexpr T wrapping_add(T a, T b) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(a) + static_cast<std::make_unsigned_t<T>>(b));
}

template <class T>
constexpr T wrapping_subtract(T a, T b) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(a) - static_cast<std::make_unsigned_t<T>>(b));
}

template <class T>
constexpr T wrapping_multiply(T a, T b) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(a) * static_cast<std::make_unsigned_t<T>>(b));
}

template <class T>
constexpr T total_divide(T a, T b) {
  if (b == 0) return 0;
  return b == -1 ? wrapping_subtract<T>(0, a) : a / b;
}

template <class T>
constexpr T total_modulo(T a, T b) {
  return b == 0 || b == -1 ? 0 : a % b;
}

// An index outside an array reads the nearest element.
constexpr std::size_t nearest_place(std::int64_t index, std::size_t size) {
  return static_cast<std::size_t>(std::clamp<std::int64_t>(index, 0, static_cast<std::int64_t>(size) - 1));
}

// Bit i stands for the value `base + i`, and `size` is at most 31.
template <class T>
constexpr T bits_between(T low, T high, T base, T size) {
  const T first = std::min<T>(std::max<T>(low, base), base + size) - base;
  const T end = std::min<T>(std::max<T>(high, base - 1), base + size - 1) - base + 1;
  using Bits = std::make_unsigned_t<T>;
  return static_cast<T>(~(~Bits{0} << end) & (~Bits{0} << first));
}

}  // namespace stcsp::detail
