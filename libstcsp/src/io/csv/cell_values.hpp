// What the text of one cell stands for.
#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "stcsp/values.hpp"

namespace stcsp::detail {

constexpr bool is_decimal_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr char to_lower_case(char byte) {
  return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
}
bool equal_but_for_case(std::string_view a, std::string_view b);
// Whether `word` is one of `words`, which spaces part, in any letter case.
bool is_one_of(std::string_view word, std::string_view words);

struct CellValue {
  std::optional<Value> value;
  std::string_view fault;  // if there is no value, like `is not a number`
};

// Decimal digits, perhaps after a minus sign.
inline std::optional<Value> plain_integer(std::string_view cell) {
  Value value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc() && end == cell.data() + cell.size() ? std::optional(value) : std::nullopt;
}

// Reads `3`, `+3`, `3.0`, `3,0`, `3.0e+00`, `0x3`, one of `names` as its place, and truth words like `on`.
CellValue read_value(std::string_view cell, char separator, std::span<const std::string> names = {});
// A message for a cell that has no value.
std::string describe_fault(std::string_view cell, const CellValue& read);

// Whether the cell is written as a number, whole or not.
bool is_number(std::string_view cell);
std::optional<double> read_decimal(std::string_view cell);
// Also true of a date, of `20 kg` and of `(3)`.
bool starts_like_a_number(std::string_view cell);
// Like `#N/A` or `#DIV/0!`.
bool is_spreadsheet_error(std::string_view cell);
// That, or a word like `n/a` or `NaN`.
bool marks_missing_value(std::string_view cell);
// Like `ms` or `°C`: a word that can end a column's name without naming something else.
bool is_unit_symbol(std::string_view word);
// What a row of units or types may hold: also `(any)`, `km/h`, `count` or `int`.
bool is_unit(std::string_view cell);

}  // namespace stcsp::detail
