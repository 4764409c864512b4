// Digits and letter case, whatever the host's locale is.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace stcsp::detail {

constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr char to_lower_case(char byte) {
  return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
}

inline std::string in_lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), to_lower_case);
  return lower;
}

}  // namespace stcsp::detail
