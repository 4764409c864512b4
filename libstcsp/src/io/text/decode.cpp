#include "io/text/decode.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

#include "io/text/read_file.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;
constexpr char32_t kInvisible = 0xFEFF;
constexpr char32_t kDosEndOfFile = 0x1A;

// Without a mark, wide text shows by the zero bytes of its first character, which is nearly always ASCII.
Encoding detect_encoding(std::string_view bytes, bool whole) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  if (bytes.size() >= 2 && (!whole || bytes.size() % 2 == 0) && (bytes[0] == 0) != (bytes[1] == 0))
    return {2, bytes[0] == 0};
  return {};
}

char32_t from_windows_1252(unsigned char byte) {
  switch (byte) {
    case 0x91:
    case 0x92:
      return U'\u2019';
    case 0x93:
    case 0x94:
      return U'\u201D';
    case 0x96:
    case 0x97:
      return U'\u2013';
    default:
      return byte >= 0xA0 ? byte : kReplacement;
  }
}

class CodePoints {
 public:
  CodePoints(std::string_view bytes, Encoding encoding) : rest_(bytes), encoding_(encoding) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  // Whether the next character may need bytes that have not come yet, or may be the last of the file and so no text.
  [[nodiscard]] bool may_be_cut() const {
    if (rest_.size() > 4) return false;
    if (rest_.size() < encoding_.unit_bytes) return true;
    CodePoints ahead = *this;
    const char32_t unit = ahead.take_unit();
    if (unit == kDosEndOfFile) return ahead.done();
    if (rest_.size() == 4) return false;
    if (encoding_.unit_bytes > 1) return is_high_surrogate(unit);
    return unit >= 0x80 && std::ranges::all_of(rest_.substr(1), [](char byte) { return (byte & 0xC0) == 0x80; });
  }

  // The characters that come next and stand for themselves.
  std::string_view take_plain() {
    const auto is_plain = [](char byte) { return byte == '\t' || (byte >= ' ' && byte <= '~' && byte != '"'); };
    const auto end = encoding_.unit_bytes == 1 ? std::ranges::find_if_not(rest_, is_plain) : rest_.begin();
    const std::string_view plain(rest_.begin(), end);
    rest_.remove_prefix(plain.size());
    return plain;
  }

  char32_t take() { return encoding_.unit_bytes == 1 ? take_narrow() : take_wide(); }

 private:
  // A byte that starts no UTF-8 sequence is read on its own, so a file that mixes the two encodings reads too.
  char32_t take_narrow() {
    const auto lead = static_cast<unsigned char>(rest_[0]);
    rest_.remove_prefix(1);
    if (lead < 0x80) return lead;
    const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC2 || lead > 0xF4 || rest_.size() < more) return from_windows_1252(lead);
    char32_t point = lead & (0x3FU >> more);
    for (const char byte : rest_.substr(0, more)) {
      if ((byte & 0xC0) != 0x80) return from_windows_1252(lead);
      point = point << 6 | (byte & 0x3F);
    }
    if (point < (more == 3 ? 0x10000U : more == 2 ? 0x800U : 0x80U)) return from_windows_1252(lead);
    rest_.remove_prefix(more);
    return point;
  }

  char32_t take_wide() {
    const char32_t high = take_unit();
    if (!is_high_surrogate(high) || done()) return high;
    CodePoints ahead = *this;
    const char32_t point = from_surrogates(high, ahead.take_unit());
    if (point != kReplacement) *this = ahead;
    return point;
  }

  char32_t take_unit() {
    const std::string_view unit = rest_.substr(0, encoding_.unit_bytes);
    rest_.remove_prefix(unit.size());
    char32_t point = 0;
    for (std::size_t i = 0; i < unit.size(); ++i) {
      point = point << 8 | static_cast<unsigned char>(unit[encoding_.big_endian ? i : unit.size() - 1 - i]);
    }
    return unit.size() == encoding_.unit_bytes ? point : kReplacement;
  }

  std::string_view rest_;
  Encoding encoding_;
};

char32_t plain_form(char32_t point) {
  if (point < 0x80) return point;
  if (point == 0xA0 || (point >= 0x2000 && point <= 0x200A) || point == 0x202F || point == 0x3000) return ' ';
  if (point == 0x2212 || (point >= 0x2010 && point <= 0x2014) || point == 0xFE63) return '-';
  if (point >= 0xFF01 && point <= 0xFF5E) return point - 0xFF01 + '!';  // the full-width forms
  if (point == 0x2018 || point == 0x2019) return '\'';
  if (point >= 0x201C && point <= 0x201E) return '"';
  if (point == 0x2028 || point == 0x2029) return '\n';
  if ((point >= 0x200B && point <= 0x200F) || point == 0x2060) return kInvisible;
  return point;
}

char32_t form_in_a_table(char32_t point) {
  const char32_t plain = plain_form(point);
  if (plain == point) return point;
  if (plain == ' ' || plain == '\n') return U'\u00A0';
  return plain == ',' || plain == ';' || plain == '|' || plain == '"' ? point : plain;
}

// Looks at eight bytes at a time, since a generated model may be hundreds of megabytes of plain ASCII.
bool is_plain_already(std::string_view bytes) {
  std::uint64_t seen = 0;
  std::size_t offset = 0;
  for (std::uint64_t word = 0; offset + sizeof word <= bytes.size(); offset += sizeof word) {
    std::memcpy(&word, bytes.data() + offset, sizeof word);
    seen |= word;
  }
  for (const char byte : bytes.substr(offset)) seen |= static_cast<unsigned char>(byte);
  return (seen & 0x8080808080808080) == 0 && bytes.find('\r') == std::string_view::npos &&
         bytes.find('\0') == std::string_view::npos && !bytes.ends_with(static_cast<char>(kDosEndOfFile));
}

}  // namespace

void append_utf8(std::string& text, char32_t point) {
  if (point > 0x10FFFF || (point >> 11) == 0x1B || (point >= 0x80 && point < 0xA0)) point = kReplacement;
  const int more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  text += static_cast<char>((more == 0 ? 0 : 0xFF80U >> more) | point >> (6 * more));
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6) text += static_cast<char>(0x80 | (point >> shift & 0x3F));
}

TextDecoder::TextDecoder(std::string name, TextKind kind, Budget& budget)
    : name_(std::move(name)), kind_(kind), ticker_(budget) {}

void TextDecoder::append(char32_t written, std::string& text) {
  char32_t point = kind_ == TextKind::Model   ? plain_form(written)
                   : kind_ == TextKind::Table ? form_in_a_table(written)
                                              : written;
  if (std::exchange(after_return_, point == '\r') && point == '\n') return;
  if (point == '\r') point = '\n';
  if (point == '"' || point == '\n') {
    between_quotes_ = point == '"' && !between_quotes_;
  } else if (between_quotes_ && kind_ == TextKind::Model) {
    point = written;
  }
  if (point != kInvisible) append_utf8(text, point);
}

bool TextDecoder::decode(std::string_view bytes, bool last, std::string& text) {
  constexpr std::size_t kLongestMark = 4;
  std::string joined;
  if (!waiting_.empty()) bytes = joined = std::exchange(waiting_, {}).append(bytes);
  if (!encoding_) {
    if (bytes.size() < kLongestMark && !last) {
      waiting_ = bytes;
      return true;
    }
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
      throw InputError(name_ + ": error: this is a workbook, a document or an archive; save it as CSV or plain text");
    }
    encoding_ = detect_encoding(bytes, last);
  }
  if (encoding_->unit_bytes == 1 && kind_ != TextKind::Model && !after_return_ && is_plain_already(bytes)) {
    text += bytes;
    return true;
  }
  CodePoints points(bytes, *encoding_);
  for (; !points.done() && (last || !points.may_be_cut()); ticker_.tick()) {
    if (const std::string_view plain = points.take_plain(); !plain.empty()) {
      text += plain;
      after_return_ = false;
      continue;
    }
    const char32_t point = points.take();
    if (point != kDosEndOfFile || !points.done()) append(point, text);
    if (point == 0) return false;
  }
  waiting_ = points.rest();
  return true;
}

Source decode_text(std::string name, std::string bytes, Budget& budget, TextKind kind) {
  if (is_compressed(bytes)) bytes = read_all(*decompressed(memory_source(bytes), name, budget), name, 0, budget);
  check_file_size(name, bytes.size());
  if (is_plain_already(bytes)) return {std::move(name), std::move(bytes)};
  Source source{std::move(name), {}};
  budget.admit(bytes.size());
  source.text.reserve(bytes.size());
  const bool is_text = TextDecoder(source.name, kind, budget).decode(bytes, true, source.text);
  check_file_size(source.name, source.text.size());
  if (!is_text) source.fail({static_cast<std::uint32_t>(source.text.size() - 1), 1}, kZeroByteFault);
  return source;
}

}  // namespace stcsp::detail
