#include "io/text/byte_stream.hpp"

#include <algorithm>
#include <utility>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStreamBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kKeptBytes = 256;

}  // namespace

ByteStream::ByteStream(ByteSupply supply, std::string name, Budget& budget)
    : supply_(std::move(supply)),
      name_(std::move(name)),
      budget_(budget),
      decoder_(name_, TextKind::Json, budget),
      block_(kStreamBlockBytes, '\0') {}

bool ByteStream::skip(std::string_view bytes) {
  while (window_.size() - at_ < bytes.size()) {
    if (!refill()) return false;
  }
  if (!std::string_view(window_).substr(at_).starts_with(bytes)) return false;
  at_ += bytes.size();
  return true;
}

void ByteStream::skip_line_end() {
  advance();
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
    const std::size_t count = supply_(block_.data(), block_.size());
    // The text ends with a zero byte, which no reader expects.
    ended_ = !decoder_.decode({block_.data(), count}, count == 0, window_) || count == 0;
  }
  return window_.size() != before;
}

void ByteStream::fail(TextPosition where, const std::string& cause) const {
  const std::uint64_t offset = line_start_ + where.column - 1;
  if (where.line != line_ || offset < dropped_) {
    throw InputError(
        name_ + ":" + std::to_string(where.line) + ":" + std::to_string(where.column) + ": error: " + cause, where.line,
        where.column);
  }
  const std::uint64_t start = std::max(line_start_, dropped_);
  Source{name_, window_.substr(start - dropped_), line_, start - line_start_ + 1}.fail(
      {static_cast<std::uint32_t>(offset - start), 1}, cause);
}

}  // namespace stcsp::detail
