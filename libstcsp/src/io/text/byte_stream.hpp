// The bytes of a text that may be too large to hold, and messages that point into it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "io/text/decode.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Fills some of a block and returns how much; 0 at the end.
using ByteSupply = std::function<std::size_t(char* block, std::size_t size)>;

// From 1.
struct TextPosition {
  std::uint64_t line = 1;
  std::uint64_t column = 1;
};

// Yields the text that TextDecoder makes.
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
  bool refill();

  ByteSupply supply_;
  std::string name_;
  Budget& budget_;
  TextDecoder decoder_;
  bool ended_ = false;
  std::string block_;
  std::string window_;  // a little of what was passed, and what comes next
  std::size_t at_ = 0;
  std::uint64_t dropped_ = 0;  // bytes before the window
  std::uint64_t line_ = 1;
  std::uint64_t line_start_ = 0;
};

}  // namespace stcsp::detail
