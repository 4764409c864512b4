// The text of an input file, and messages that point into it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace stcsp::detail {

// Some bytes of a Source. A text is at most kMaxFileBytes long, so 32 bits are enough.
struct Place {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  [[nodiscard]] std::uint32_t end() const { return offset + length; }
  [[nodiscard]] Place through(Place last) const { return {offset, last.end() - offset}; }
};

struct Source {
  std::string name;
  std::string text;              // as decode_text() returns it
  std::size_t first_line = 1;    // more if the text is a later part of its file
  std::size_t first_column = 1;  // more if it is a later part of one line

  [[nodiscard]] std::string_view at(Place place) const {
    return std::string_view(text).substr(place.offset, place.length);
  }
  // `name:line:column: severity: cause`, then the source line with the place underlined.
  [[nodiscard]] std::string message(Place place, std::string_view severity, std::string_view cause) const;
  // Throws that message as an InputError.
  [[noreturn]] void fail(Place place, std::string_view cause) const;
};

// Input text made fit for a message: on one line, without control characters, and with the middle of a long one cut.
std::string excerpt(std::string_view text, std::size_t most_bytes = 60);

// The nearest offset, up to this one, that is not inside a UTF-8 character.
std::size_t character_start(std::string_view text, std::size_t offset);

// The excerpt in single quotes.
std::string in_quotes(std::string_view text);

// `1 column`, `2 columns`.
std::string counted(std::size_t count, std::string_view noun);

// `65,536`.
std::string with_commas(std::uint64_t number);

}  // namespace stcsp::detail
