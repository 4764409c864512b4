// Turns files as people save them into one plain form.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/source.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A file name between double quotes may hold a dash or a no-break space that must stay as it is.
enum class QuotedText : bool { Simplify, Keep };

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

// Reads UTF-8, UTF-16, UTF-32 or Windows-1252 (and so Latin-1), with any line ends. The text that it makes is UTF-8
// with `\n`, without byte-order marks, and with plain spaces, minus signs and quotes for typographic ones.
class TextDecoder {
 public:
  TextDecoder(std::string name, QuotedText quoted, Budget& budget);

  // Appends the text of the next bytes; a character that they cut waits for its rest. Stops after a zero byte, and then
  // returns false. Throws InputError for a workbook or the like.
  bool decode(std::string_view bytes, bool last, std::string& text);

 private:
  void append(char32_t written, std::string& text);

  std::string name_;
  QuotedText quoted_;
  Ticker ticker_;
  std::optional<Encoding> encoding_;
  std::string waiting_;
  bool between_quotes_ = false;
  bool after_return_ = false;
};

inline constexpr std::string_view kZeroByteFault = "a zero byte: this is not a text file";

// Decodes a whole file, which may be compressed. Throws InputError for one that is too large or is not text.
Source decode_text(std::string name, std::string bytes, Budget& budget, QuotedText quoted = QuotedText::Simplify);

}  // namespace stcsp::detail
