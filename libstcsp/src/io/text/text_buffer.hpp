// Builds text quickly, and whatever the host's locale is.
#pragma once

#include <algorithm>
#include <charconv>
#include <concepts>
#include <cstring>
#include <ostream>
#include <string>
#include <string_view>

namespace stcsp::detail {

// Threads fill neighbouring buffers, which must not share a cache line.
class alignas(64) TextBuffer {
 public:
  TextBuffer& operator<<(std::string_view text) {
    if (!text.empty()) std::memcpy(room_for(text.size()), text.data(), text.size());
    size_ += text.size();
    return *this;
  }
  TextBuffer& operator<<(char character) {
    *room_for(1) = character;
    ++size_;
    return *this;
  }
  template <std::integral Integer>
  TextBuffer& operator<<(Integer number) {
    constexpr std::size_t kMostDigits = 20;
    char* start = room_for(kMostDigits);
    size_ += static_cast<std::size_t>(std::to_chars(start, start + kMostDigits, number).ptr - start);
    return *this;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {bytes_.data(), size_}; }
  void clear() { size_ = 0; }

  // Empties the buffer, and tells whether the stream takes more.
  bool flush(std::ostream& out) {
    if (out.good()) out.write(bytes_.data(), static_cast<std::streamsize>(size_));
    clear();
    return out.good();
  }
  bool flush_if_large(std::ostream& out) { return size_ < kLargeBytes || flush(out); }

 private:
  static constexpr std::size_t kLargeBytes = std::size_t{1} << 16;

  char* room_for(std::size_t count) {
    if (bytes_.size() - size_ < count) bytes_.resize(std::max(2 * bytes_.size(), size_ + count));
    return bytes_.data() + size_;
  }

  std::string bytes_;
  std::size_t size_ = 0;
};

// `text` with a backslash before each quote and backslash, as DOT and HOA want it.
inline std::string backslashed(std::string_view text) {
  std::string result;
  for (const char character : text) {
    if (character == '"' || character == '\\') result += '\\';
    result += character;
  }
  return result;
}

}  // namespace stcsp::detail
