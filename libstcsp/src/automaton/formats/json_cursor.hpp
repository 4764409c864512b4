// Walks through JSON once, keeping none of it.
#pragma once

#include <string>
#include <string_view>

#include "io/text/byte_stream.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// Every member throws InputError where the text is not as expected.
class JsonCursor {
 public:
  explicit JsonCursor(ByteStream& bytes) : bytes_(bytes) {}

  // Where the next value starts.
  TextPosition position() {
    next();
    return bytes_.position();
  }
  // Passes `mark` if it comes next.
  bool accept(char mark) {
    if (next() != mark) return false;
    bytes_.advance();
    return true;
  }
  void expect(char mark, std::string_view wanted) {
    if (!accept(mark)) fail_expecting(wanted);
  }
  bool accept_null() { return next() == 'n' && bytes_.skip("null"); }
  void expect_end();

  bool boolean();
  // Also reads `3.0`.
  Value integer();
  std::string string();
  void skip_value();

  // `read_item` reads one value.
  template <class ReadItem>
  void array(ReadItem read_item) {
    expect('[', "a list in [ ]");
    if (accept(']')) return;
    do {
      read_item();
    } while (accept(','));
    expect(']', "',' or ']'");
  }

  // `read_member` gets a key and reads its value.
  template <class ReadMember>
  void object(ReadMember read_member) {
    expect('{', "an object in { }");
    if (accept('}')) return;
    do {
      read_member(key());
    } while (accept(','));
    expect('}', "',' or '}'");
  }

 private:
  int next() {
    int byte = bytes_.peek();
    for (; byte == ' '; byte = bytes_.peek()) bytes_.advance();
    return byte > ' ' && byte <= '~' ? byte : skip_other_space();
  }
  int skip_other_space();
  std::string key();
  char32_t escaped_unit();
  char32_t escaped_character();
  void skip_scalar();
  bool skip_digits();
  [[noreturn]] void fail_expecting(std::string_view wanted);

  ByteStream& bytes_;
};

}  // namespace stcsp::detail
