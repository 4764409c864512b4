// What the text of one cell stands for.
#pragma once

#include <charconv>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/text/ascii.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

bool equal_but_for_case(std::string_view a, std::string_view b);
// Whether `word` is one of `words`, which spaces part, in any letter case.
bool is_one_of(std::string_view word, std::string_view words);

// A value with more places does not fit in 64 bits.
inline constexpr unsigned kMostCellPlaces = 18;

// How the cells of one column are read.
struct CellFormat {
  char separator = ',';
  std::span<const std::string> names{};  // of the values from 0 on
  unsigned places = 0;                   // by which each value is scaled
  bool round = false;
  bool hex = false;
  // Of the scaled values. It tells a decimal `21,125` from a whole number with grouped thousands.
  Range range{std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()};
};

enum class CellFault : std::uint8_t { None, NoValue, TooLarge, TooManyPlaces, MayBeGrouped, MayBeRounded, MayBeHex };

struct CellValue {
  std::optional<Value> value;
  CellFault fault = CellFault::None;  // why there is no value
};

// Decimal digits, perhaps after a minus sign.
inline std::optional<Value> plain_integer(std::string_view cell) {
  Value value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc() && end == cell.data() + cell.size() ? std::optional(value) : std::nullopt;
}

// Reads `3`, `+3`, `3.0`, `3,0`, `3.0e+00`, `0x3`, one of the names as its place, and truth words like `on`.
CellValue read_value(std::string_view cell, const CellFormat& format = {});
// A message for a cell that has no value.
std::string describe_fault(std::string_view cell, CellFault fault, const CellFormat& format);

// Whether the cell is written as a number, whole or not.
bool is_number(std::string_view cell);
std::optional<double> read_decimal(std::string_view cell);
// Also true of a date, of `20 kg` and of `(3)`.
bool starts_like_a_number(std::string_view cell);
// Like `#N/A` or `#DIV/0!`.
bool is_spreadsheet_error(std::string_view cell);
// That, or a word like `n/a` or `NaN`.
bool marks_missing_value(std::string_view cell);
// That, an empty cell, `#` or `-`: a cell in which nothing was recorded. `inf` is a reading, and so is none.
bool is_gap(std::string_view cell);
// Like `ms` or `°C`: a word that can end a column's name without naming something else.
bool is_unit_symbol(std::string_view word);
// What a row of units or types may hold: also `(any)`, `km/h`, `count` or `int`.
bool is_unit(std::string_view cell);

}  // namespace stcsp::detail
