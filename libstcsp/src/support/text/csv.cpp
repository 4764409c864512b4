#include "support/text/csv.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>

namespace stcsp::detail {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::string_view kBlanks = " \t";

std::string_view last_filled_line(std::string_view text) {
  const std::size_t last = text.find_last_not_of(" \t\n,;\"");
  if (last == kNowhere) return {};
  const std::size_t begin = text.rfind('\n', last) + 1;
  return text.substr(begin, text.find('\n', last) - begin);
}

char detect_separator(std::string_view text) {
  std::string bare;  // the line with each quoted cell as one letter
  bool between_quotes = false;
  for (const char byte : last_filled_line(text)) {
    if (byte == '"') between_quotes = !between_quotes;
    if (!between_quotes) bare += byte == '"' ? 'q' : byte;
  }
  if (bare.find(';') != kNowhere) return ';';
  bare.erase(0, bare.find_first_not_of(kBlanks));
  bare.erase(bare.find_last_not_of(kBlanks) + 1);
  const bool tabs_are_padding = bare.find(",\t") != kNowhere || bare.find("\t,") != kNowhere;
  if (bare.find('\t') != kNowhere && !tabs_are_padding) return '\t';
  return bare.find(',') == kNowhere && bare.find(' ') != kNowhere ? ' ' : ',';
}

// A number as written: `-12.50e1` has the whole part `12`, the fraction `50` and the exponent 1.
struct Numeral {
  bool negative = false;
  std::string_view whole;
  char point = 0;
  std::string_view fraction;
  std::optional<int> exponent;
};

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

std::optional<Numeral> read_numeral(std::string_view text) {
  Numeral numeral;
  numeral.negative = take_sign(text);
  numeral.whole = take_digits(text);
  if (text.starts_with('.') || text.starts_with(',')) {
    numeral.point = text[0];
    text.remove_prefix(1);
    numeral.fraction = take_digits(text);
  }
  if (numeral.whole.empty() && numeral.fraction.empty()) return std::nullopt;
  if (text.starts_with('e') || text.starts_with('E')) {
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty() || digits.size() > 3) return std::nullopt;
    numeral.exponent = std::stoi(std::string(digits)) * (negative ? -1 : 1);
  }
  return text.empty() ? std::optional(numeral) : std::nullopt;
}

// `1,000` is one or a thousand. So is `1.000` among semicolons, which go with the decimal comma.
bool may_group_thousands(const Numeral& numeral, char separator) {
  return numeral.fraction.size() == 3 && !numeral.exponent && !numeral.whole.empty() && numeral.whole.size() <= 3 &&
         numeral.whole[0] != '0' && (numeral.point == ',' || separator == ';');
}

std::optional<Value> exact_integer(std::string_view text) {
  Value value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace

CsvReader::CsvReader(const Source& source, Budget& budget)
    : source_(&source), ticker_(budget), text_(source.text), separator_(detect_separator(text_)) {
  // Excel's own way to name the separator.
  if (text_.size() > 5 && text_.starts_with("sep=") && text_[5] == '\n' && text_[4] != '\n') {
    separator_ = text_[4];
    position_ = 6;
  }
}

bool CsvReader::next_row(std::vector<CsvCell>& row) {
  row.clear();
  while (row.empty() && position_ < text_.size()) {
    do {
      ticker_.tick();
      row.push_back(next_cell());
    } while (position_ < text_.size() && text_[position_++] != '\n');
    while (!row.empty() && row.back().text.empty()) row.pop_back();
  }
  return !row.empty();
}

void CsvReader::skip_padding() {
  while (position_ < text_.size() && (text_[position_] == ' ' || (text_[position_] == '\t' && separator_ != '\t'))) {
    ++position_;
  }
}

// Leaves the position on the separator or line end that follows the cell.
CsvCell CsvReader::next_cell() {
  skip_padding();
  const std::size_t begin = position_;
  const std::size_t quote = closing_quote();
  if (quote != kNowhere) position_ = quote;
  while (position_ < text_.size() && text_[position_] != separator_ && text_[position_] != '\n') ++position_;
  const CsvCell cell = trimmed(begin, position_);
  return quote != kNowhere && cell.place.end() == quote + 1 ? trimmed(begin + 1, quote) : cell;
}

std::size_t CsvReader::closing_quote() const {
  if (position_ >= text_.size() || text_[position_] != '"') return kNowhere;
  std::size_t quote = text_.find('"', position_ + 1);
  while (quote != kNowhere && text_.substr(quote).starts_with("\"\"")) quote = text_.find('"', quote + 2);
  if (quote == kNowhere) source_->fail({static_cast<std::uint32_t>(position_), 1}, "this quote is never closed");
  return quote;
}

CsvCell CsvReader::trimmed(std::size_t begin, std::size_t end) const {
  while (begin < end && kBlanks.find(text_[begin]) != kNowhere) ++begin;
  while (begin < end && kBlanks.find(text_[end - 1]) != kNowhere) --end;
  return {text_.substr(begin, end - begin),
          {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end - begin)}};
}

bool CsvReader::is_number(const CsvCell& cell) { return read_numeral(cell.text).has_value(); }

Value CsvReader::integer(const CsvCell& cell) const {
  if (const std::optional<Value> plain = exact_integer(cell.text)) return *plain;
  if (cell.text.empty()) source_->fail(cell.place, "expected a whole number, but this cell is empty");
  const auto refuse = [&](std::string_view cause) { source_->fail(cell.place, in_quotes(cell.text).append(cause)); };
  const std::optional<Numeral> written = read_numeral(cell.text);
  if (!written) refuse(" is not a number");
  const Numeral numeral = written.value_or(Numeral{});
  if (may_group_thousands(numeral, separator_)) {
    refuse(" is ambiguous: its mark may be a decimal point or may group thousands; write digits only");
  }
  const std::ptrdiff_t shift = numeral.exponent.value_or(0) - std::ssize(numeral.fraction);
  if (shift > 0 && !numeral.fraction.empty()) refuse(" may have been rounded; write all its digits");
  std::string digits = std::string(numeral.whole).append(numeral.fraction);
  const auto kept = static_cast<std::size_t>(std::max<std::ptrdiff_t>(0, std::ssize(digits) + shift));
  if (digits.find_first_not_of('0', kept) != kNowhere) refuse(" is not a whole number");
  digits.resize(kept, '0');
  const std::optional<Value> value = exact_integer((numeral.negative ? "-0" : "0") + digits);
  if (!value) refuse(" does not fit in 64 bits");
  return value.value_or(0);
}

}  // namespace stcsp::detail
