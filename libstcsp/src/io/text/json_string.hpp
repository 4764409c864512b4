#pragma once

#include <string_view>

#include "io/text/text_buffer.hpp"

namespace stcsp::detail {

// In quotes, and escaped.
inline void put_json_string(TextBuffer& text, std::string_view string) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  text << '"';
  for (const char character : backslashed(string)) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < ' ') {
      text << "\\u00" << kHexDigits[byte / 16] << kHexDigits[byte % 16];
    } else {
      text << character;
    }
  }
  text << '"';
}

}  // namespace stcsp::detail
