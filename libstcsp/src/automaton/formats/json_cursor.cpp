#include "automaton/formats/json_cursor.hpp"

#include <cstdint>
#include <limits>

#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kLongestCharacter = 4;
constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
constexpr std::string_view kTypographicMinus = "\xe2\x88\x92";

bool is_json_digit(int byte) { return byte >= '0' && byte <= '9'; }

}  // namespace

int JsonCursor::skip_other_space() {
  while (true) {
    const int byte = bytes_.peek();
    if (byte == ' ' || byte == '\t') {
      bytes_.advance();
    } else if (byte == '\n') {
      bytes_.skip_line_end();
    } else if (!bytes_.skip(kNoBreakSpace)) {
      return byte;
    }
  }
}

void JsonCursor::fail_expecting(std::string_view wanted) {
  const bool ended = bytes_.peek() == ByteStream::kEnd;
  bytes_.fail(bytes_.position(), (ended ? "the file ends too early; expected " : "expected ") + std::string(wanted));
}

void JsonCursor::expect_end() {
  if (next() != ByteStream::kEnd) fail_expecting("the end of the file");
}

bool JsonCursor::boolean() {
  if (next() == 't' && bytes_.skip("true")) return true;
  if (!bytes_.skip("false")) fail_expecting("true or false");
  return false;
}

Value JsonCursor::integer() {
  const TextPosition start = position();
  const bool negative = accept('-') || (!is_json_digit(bytes_.peek()) && bytes_.skip(kTypographicMinus));
  if (!is_json_digit(bytes_.peek())) fail_expecting("a whole number");
  const std::uint64_t most = std::uint64_t{std::numeric_limits<Value>::max()} + (negative ? 1 : 0);
  std::uint64_t magnitude = 0;
  int byte = bytes_.peek();
  for (; is_json_digit(byte); byte = bytes_.peek()) {
    if (magnitude > most / 10 || magnitude * 10 + (byte - '0') > most) {
      bytes_.fail(start, "this number does not fit in 64 signed bits");
    }
    magnitude = magnitude * 10 + (byte - '0');
    bytes_.advance();
  }
  if (byte == '.' && bytes_.skip(".0")) {
    for (byte = bytes_.peek(); byte == '0'; byte = bytes_.peek()) bytes_.advance();
  }
  if (is_json_digit(byte) || byte == '.' || byte == 'e' || byte == 'E') {
    bytes_.fail(start, "expected a whole number, with no fraction or exponent");
  }
  return static_cast<Value>(negative ? 0 - magnitude : magnitude);
}

char32_t JsonCursor::escaped_unit() {
  constexpr std::string_view kLetters = "\"\\/bfnrt";
  constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
  constexpr std::string_view kDigits = "0123456789abcdef0123456789ABCDEF";
  const auto take_from = [&](std::string_view choices) {
    const std::size_t place = choices.find(static_cast<char>(bytes_.peek()));
    if (place == std::string_view::npos) fail_expecting(R"(an escape like \n or \u00e9)");
    bytes_.advance();
    return place;
  };
  if (!bytes_.skip("u")) return static_cast<unsigned char>(kMeanings[take_from(kLetters)]);
  char32_t unit = 0;
  for (int digit = 0; digit < 4; ++digit) unit = unit << 4 | static_cast<char32_t>(take_from(kDigits) % 16);
  return unit;
}

// A character past 16 bits is a pair of escapes.
char32_t JsonCursor::escaped_character() {
  const char32_t high = escaped_unit();
  return is_high_surrogate(high) && bytes_.skip("\\") ? from_surrogates(high, escaped_unit()) : high;
}

std::string JsonCursor::string() {
  expect('"', "a string in double quotes");
  std::string text;
  for (int byte = bytes_.peek(); byte != '"'; byte = bytes_.peek()) {
    if (byte < ' ') fail_expecting("the closing quote");
    bytes_.advance();
    make_room(text, kLongestCharacter, &bytes_.budget());
    if (byte == '\\') {
      append_utf8(text, escaped_character());
    } else {
      text += static_cast<char>(byte);
    }
  }
  bytes_.advance();
  return text;
}

std::string JsonCursor::key() {
  std::string name = string();
  expect(':', "':'");
  return name;
}

bool JsonCursor::skip_digits() {
  const bool found = is_json_digit(bytes_.peek());
  while (is_json_digit(bytes_.peek())) bytes_.advance();
  return found;
}

void JsonCursor::skip_scalar() {
  if (next() == '"') {
    string();
  } else if (!accept_null() && !bytes_.skip("true") && !bytes_.skip("false")) {
    bytes_.skip("-");
    if (!skip_digits() || (bytes_.skip(".") && !skip_digits())) fail_expecting("a value");
    if (!bytes_.skip("e") && !bytes_.skip("E")) return;
    if (!bytes_.skip("+")) bytes_.skip("-");
    if (!skip_digits()) fail_expecting("an exponent");
  }
}

// Keeps its own stack of closing marks, so any depth is safe.
void JsonCursor::skip_value() {
  std::string open;
  do {
    if (open.ends_with('}')) key();
    if (const char closing = accept('{') ? '}' : accept('[') ? ']' : '\0'; closing == '\0') {
      skip_scalar();
    } else if (!accept(closing)) {
      make_room(open, 1, &bytes_.budget());
      open += closing;
      continue;
    }
    for (; !open.empty() && !accept(','); open.pop_back()) expect(open.back(), "',' or a closing bracket");
  } while (!open.empty());
}

}  // namespace stcsp::detail
