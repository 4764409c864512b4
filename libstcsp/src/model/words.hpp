// What a name is, in a model's text and in the C++ API alike.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "io/text/ascii.hpp"

namespace stcsp::detail {

// No variable may take these names.
inline constexpr std::string_view kReservedWords[] = {"var",  "arr", "until", "or",   "and", "not", "eq",
                                                      "ne",   "lt",  "le",    "gt",   "ge",  "fby", "first",
                                                      "next", "abs", "if",    "then", "else"};

inline constexpr std::array<bool, 256> kWordBytes = [] {
  std::array<bool, 256> bytes{};
  for (int byte = 0; byte < 128; ++byte) {
    bytes[byte] = is_digit(static_cast<char>(byte)) || byte == '_' || ((byte | 32) >= 'a' && (byte | 32) <= 'z');
  }
  return bytes;
}();

inline bool is_word_byte(char byte) { return kWordBytes[static_cast<unsigned char>(byte)]; }

// Whether the text is one name or reserved word.
inline bool is_word(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) && std::all_of(text.begin(), text.end(), is_word_byte);
}

}  // namespace stcsp::detail
