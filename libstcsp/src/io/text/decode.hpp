// Turns files as people save them into one plain form.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/source.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Which typographic and full-width characters become their plain forms.
enum class TextKind : std::uint8_t {
  Model,  // all, except between double quotes: a file name may hold a dash or a no-break space
  Table,  // all but those that would part or quote cells, which WideMarks decides; wide spaces become no-break ones
  Json,   // none
};

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

// Reads UTF-8, UTF-16, UTF-32 or Windows-1252 (and so Latin-1), with any line ends. The text that it makes is UTF-8
// with `\n`, and without byte-order marks.
class TextDecoder {
 public:
  TextDecoder(std::string name, TextKind kind, Budget& budget);

  // Appends the text of the next bytes; a character that they cut waits for its rest. Stops after a zero byte, and then
  // returns false. Throws InputError for a workbook or the like.
  bool decode(std::string_view bytes, bool last, std::string& text);

 private:
  void append(char32_t written, std::string& text);

  std::string name_;
  TextKind kind_;
  Ticker ticker_;
  std::optional<Encoding> encoding_;
  std::string waiting_;
  bool between_quotes_ = false;
  bool after_return_ = false;
};

constexpr bool is_high_surrogate(char32_t unit) { return (unit >> 10) == 0x36; }
// The character of two UTF-16 units, or the replacement character if the second does not fit.
constexpr char32_t from_surrogates(char32_t high, char32_t low) {
  return (low >> 10) == 0x37 ? 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)) : U'\uFFFD';
}
// Appends a character in UTF-8, or the replacement character for one that is no text.
void append_utf8(std::string& text, char32_t point);

inline constexpr std::string_view kZeroByteFault = "a zero byte: this is not a text file";

// Decodes a whole file, which may be compressed. Throws InputError for one that is too large or is not text.
Source decode_text(std::string name, std::string bytes, Budget& budget, TextKind kind);

}  // namespace stcsp::detail
