#include "io/text/byte_stream.hpp"

#include <algorithm>
#include <utility>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStreamBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kKeptBytes = 256;
constexpr std::size_t kShownBytes = 40;  // on each side of a fault
constexpr std::size_t kLongestByteOrderMark = 3;

bool is_high_half(char32_t unit) { return (unit & 0xfc00) == 0xd800; }
bool is_low_half(char32_t unit) { return (unit & 0xfc00) == 0xdc00; }

}  // namespace

void append_code_unit(std::string& text, char32_t unit, char32_t& high) {
  const char32_t earlier = std::exchange(high, is_high_half(unit) ? unit : 0);
  if (is_high_half(unit)) return;
  char32_t code = unit;
  if (is_low_half(unit)) code = earlier == 0 ? U'\ufffd' : 0x10000 + ((earlier & 0x3ff) << 10 | (unit & 0x3ff));
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xff80U >> tail | code >> 6 * tail));
  for (int shift = 6 * (tail - 1); shift >= 0; shift -= 6) text += static_cast<char>(0x80 | (code >> shift & 0x3f));
}

ByteStream::ByteStream(ByteSupply supply, std::string name, Budget& budget)
    : supply_(std::move(supply)), name_(std::move(name)), budget_(budget) {}

bool ByteStream::skip(std::string_view bytes) {
  while (window_.size() - at_ < bytes.size()) {
    if (!refill()) return false;
  }
  if (!std::string_view(window_).substr(at_).starts_with(bytes)) return false;
  at_ += bytes.size();
  return true;
}

void ByteStream::skip_line_end() {
  if (!skip("\r\n")) advance();
  ++line_;
  line_start_ = dropped_ + at_;
}

bool ByteStream::refill() {
  const std::size_t passed = at_ - std::min(at_, kKeptBytes);
  window_.erase(0, passed);
  dropped_ += passed;
  at_ -= passed;
  const std::size_t before = window_.size();
  while (window_.size() == before && !ended_) {
    budget_.poll();
    const std::size_t kept = raw_.size();
    raw_.resize(kept + kStreamBlockBytes);
    raw_.resize(kept + supply_(raw_.data() + kept, kStreamBlockBytes));
    ended_ = raw_.size() == kept;
    if (encoding_ == Encoding::Unknown && (ended_ || raw_.size() >= kLongestByteOrderMark)) detect_encoding();
    if (encoding_ == Encoding::Utf8) {
      window_ += raw_;
      raw_.clear();
    } else if (encoding_ != Encoding::Unknown) {
      decode_utf16();
    }
  }
  return window_.size() != before;
}

// JSON starts with an ASCII character, so a zero byte gives UTF-16 away even with no mark.
void ByteStream::detect_encoding() {
  const auto drop = [&](std::string_view mark) {
    const bool found = raw_.starts_with(mark);
    if (found) raw_.erase(0, mark.size());
    return found;
  };
  if (drop("\xff\xfe") || (raw_.size() >= 2 && raw_[1] == '\0')) {
    encoding_ = Encoding::Utf16Little;
  } else if (drop("\xfe\xff") || raw_.starts_with('\0')) {
    encoding_ = Encoding::Utf16Big;
  } else {
    drop("\xef\xbb\xbf");
    encoding_ = Encoding::Utf8;
  }
}

void ByteStream::decode_utf16() {
  const std::size_t low_byte = encoding_ == Encoding::Utf16Little ? 0 : 1;
  const auto byte = [&](std::size_t at) { return char32_t{static_cast<unsigned char>(raw_[at])}; };
  char32_t high = 0;
  std::size_t at = 0;
  for (; at + 1 < raw_.size(); at += 2) {
    append_code_unit(window_, byte(at + low_byte) | byte(at + 1 - low_byte) << 8, high);
  }
  raw_.erase(0, high != 0 ? at - 2 : at);
}

std::string ByteStream::pointer_to(TextPosition where) const {
  const std::uint64_t offset = line_start_ + where.column - 1;
  if (where.line != line_ || offset < dropped_) return "";
  const std::size_t at = offset - dropped_;
  const std::size_t before = std::min<std::uint64_t>({kShownBytes, where.column - 1, at});
  std::string shown = window_.substr(at - before, before + kShownBytes);
  shown.resize(std::min(shown.size(), shown.find_first_of("\r\n")));
  // One byte must be one column, and nothing may steer the terminal.
  for (char& byte : shown) byte = byte >= ' ' && byte <= '~' ? byte : byte == '\t' ? ' ' : '?';
  const std::string number = "   " + std::to_string(line_);
  const std::string cut = before < where.column - 1 ? "..." : "";
  return "\n" + number + " | " + cut + shown + "\n" + std::string(number.size(), ' ') + " | " +
         std::string(cut.size() + before, ' ') + "^";
}

void ByteStream::fail(TextPosition where, const std::string& cause) const {
  throw InputError(name_ + ":" + std::to_string(where.line) + ":" + std::to_string(where.column) + ": error: " + cause +
                       pointer_to(where),
                   where.line, where.column);
}

}  // namespace stcsp::detail
