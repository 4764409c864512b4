// The bytes of a text that may be too large to hold, and messages that point into it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "support/budget.hpp"

namespace stcsp::detail {

// Fills some of a block and returns how much; 0 at the end.
using ByteSupply = std::function<std::size_t(char* block, std::size_t size)>;

// From 1.
struct TextPosition {
  std::uint64_t line = 1;
  std::uint64_t column = 1;
};

// Yields UTF-8 without a byte-order mark, also from UTF-16.
class ByteStream {
 public:
  static constexpr int kEnd = -1;

  ByteStream(ByteSupply supply, std::string name, Budget& budget);

  int peek() { return at_ < window_.size() || refill() ? static_cast<unsigned char>(window_[at_]) : kEnd; }
  // Passes the byte that peek() gave.
  void advance() { ++at_; }
  // Passes `bytes` if they come next.
  bool skip(std::string_view bytes);
  // Passes the line end that peek() began.
  void skip_line_end();

  [[nodiscard]] Budget& budget() const { return budget_; }
  [[nodiscard]] TextPosition position() const { return {line_, dropped_ + at_ - line_start_ + 1}; }
  // The message shows the text around `where` if that is still at hand.
  [[noreturn]] void fail(TextPosition where, const std::string& cause) const;

 private:
  enum class Encoding { Unknown, Utf8, Utf16Little, Utf16Big };

  bool refill();
  void detect_encoding();
  void decode_utf16();
  [[nodiscard]] std::string pointer_to(TextPosition where) const;

  ByteSupply supply_;
  std::string name_;
  Budget& budget_;
  Encoding encoding_ = Encoding::Unknown;
  bool ended_ = false;
  std::string raw_;     // read and not yet decoded
  std::string window_;  // a little of what was passed, and what comes next
  std::size_t at_ = 0;
  std::uint64_t dropped_ = 0;  // bytes before the window
  std::uint64_t line_ = 1;
  std::uint64_t line_start_ = 0;
};

// Appends a UTF-16 code unit to UTF-8 text. `high` carries the first half of a pair from one call to the next.
void append_code_unit(std::string& text, char32_t unit, char32_t& high);

}  // namespace stcsp::detail
