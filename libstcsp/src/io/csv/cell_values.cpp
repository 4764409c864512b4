#include "io/csv/cell_values.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "io/text/source.hpp"

namespace stcsp::detail {
namespace {

// A number as written: `-12.50e1` has the whole part `12`, the fraction `50` and the exponent 1.
struct Numeral {
  bool negative = false;
  std::string_view whole;
  char point = 0;
  std::string_view fraction;
  std::optional<int> exponent;
  bool capital_e = false;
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
    numeral.capital_e = text[0] == 'E';
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty() || digits.size() > 3) return std::nullopt;
    numeral.exponent = std::stoi(std::string(digits)) * (negative ? -1 : 1);
  }
  return text.empty() ? std::optional(numeral) : std::nullopt;
}

// Multiplies a whole number by 10 for each place.
CellValue scaled(Value value, std::size_t places) {
  for (; places > 0; --places) {
    if (__builtin_mul_overflow(value, 10, &value)) return {{}, CellFault::TooLarge};
  }
  return {value};
}

// The usual cell of a decimal column, like `-21.50`, in one pass. Nothing for any other form.
std::optional<Value> plain_decimal(std::string_view cell, unsigned places) {
  const bool negative = take_sign(cell);
  if (cell.empty() || cell.size() > kMostCellPlaces || cell == ".") return std::nullopt;
  Value digits = 0;
  std::size_t point = cell.size();
  for (std::size_t at = 0; at < cell.size(); ++at) {
    if (is_digit(cell[at])) {
      digits = 10 * digits + (cell[at] - '0');
    } else if (cell[at] == '.' && point == cell.size()) {
      point = at;
    } else {
      return std::nullopt;
    }
  }
  const std::size_t written = point == cell.size() ? 0 : cell.size() - point - 1;
  return written <= places ? scaled(negative ? -digits : digits, places - written).value : std::nullopt;
}

// `1,000` is one or a thousand. So is `1.000` among semicolons, which go with the decimal comma.
bool may_group_thousands(const Numeral& numeral, const CellFormat& format) {
  if (numeral.fraction.size() != 3 || numeral.exponent || numeral.whole.empty() || numeral.whole.size() > 3 ||
      numeral.whole[0] == '0' || (numeral.point != ',' && format.separator != ';'))
    return false;
  if (format.places == 0) return true;
  if (numeral.point == ',' && format.separator == ';') return false;
  const Value size = 1000 * plain_integer(numeral.whole).value_or(0) + plain_integer(numeral.fraction).value_or(0);
  const std::optional<Value> grouped = scaled(numeral.negative ? -size : size, format.places).value;
  return grouped && format.range.contains(*grouped);
}

CellValue value_of_numeral(const Numeral& numeral, const CellFormat& format) {
  if (may_group_thousands(numeral, format)) return {{}, CellFault::MayBeGrouped};
  if (numeral.exponent && numeral.whole.size() > 1 && numeral.whole[0] == '0') return {{}, CellFault::MayBeHex};
  // A spreadsheet rounds what it shows with a capital `E`. R writes a small `e`, and only where that is exact.
  if (numeral.capital_e && numeral.exponent > std::ssize(numeral.fraction)) return {{}, CellFault::MayBeRounded};
  const std::ptrdiff_t written = std::ssize(numeral.whole) + std::ssize(numeral.fraction);
  const std::ptrdiff_t kept = std::ssize(numeral.whole) + numeral.exponent.value_or(0) + format.places;
  const int sign = numeral.negative ? -1 : 1;
  Value value = 0;
  bool overflows = false;
  for (std::ptrdiff_t place = 0; place < std::max(written, kept); ++place) {
    const auto at = static_cast<std::size_t>(place);
    const int digit =
        place >= written
            ? 0
            : (at < numeral.whole.size() ? numeral.whole[at] : numeral.fraction[at - numeral.whole.size()]) - '0';
    if (place < kept) {
      overflows |= __builtin_mul_overflow(value, 10, &value);
      overflows |= __builtin_add_overflow(value, sign * digit, &value);
    } else if (format.round) {
      if (place == kept && digit >= 5) overflows |= __builtin_add_overflow(value, sign, &value);
    } else if (digit != 0) {
      return {{}, CellFault::TooManyPlaces};
    }
  }
  return overflows ? CellValue{{}, CellFault::TooLarge} : CellValue{value};
}

// `0x1F` or `-0x1F`, or in a column of base 16 also `1F`. Nothing for another form.
std::optional<CellValue> hexadecimal(std::string_view text, const CellFormat& format) {
  const bool negative = take_sign(text);
  const bool marked = text.starts_with("0x") || text.starts_with("0X");
  if (!marked && !format.hex) return std::nullopt;
  std::uint64_t size = 0;
  const auto [end, error] = std::from_chars(text.data() + (marked ? 2 : 0), text.data() + text.size(), size, 16);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  const std::uint64_t most = std::uint64_t{std::numeric_limits<Value>::max()} + (negative ? 1 : 0);
  if (error != std::errc() || size > most) return CellValue{{}, CellFault::TooLarge};
  return scaled(static_cast<Value>(negative ? 0 - size : size), format.places);
}

std::string cause_of(CellFault fault, const CellFormat& format) {
  switch (fault) {
    case CellFault::TooLarge:
      return "does not fit in 64 bits" + (format.places == 0 ? "" : " with " + counted(format.places, "place"));
    case CellFault::TooManyPlaces:
      return format.places == 0 ? "is not a whole number" : "has more than " + counted(format.places, "decimal place");
    case CellFault::MayBeGrouped:
      return "is ambiguous: its mark may be a decimal point or may group thousands; write digits only";
    case CellFault::MayBeRounded:
      return "may have been rounded; write all its digits";
    case CellFault::MayBeHex:
      return "is ambiguous: it may have an exponent or be hexadecimal";
    default:
      if (!format.names.empty()) return "is neither a number nor a name of this variable's values";
      return format.hex ? "is not a hexadecimal number" : "is not a number";
  }
}

std::optional<Value> named_value(std::string_view text, std::span<const std::string> names) {
  if (const auto exact = std::ranges::find(names, text); exact != names.end()) return exact - names.begin();
  const auto alike = [&](const std::string& name) { return equal_but_for_case(name, text); };
  if (std::ranges::count_if(names, alike) != 1) return std::nullopt;
  return std::ranges::find_if(names, alike) - names.begin();
}

bool is_bracketed(std::string_view text) {
  const std::size_t kind = text.size() < 2 ? std::string_view::npos : std::string_view("([{<").find(text.front());
  return kind != std::string_view::npos && text.back() == std::string_view(")]}>")[kind];
}

}  // namespace

bool equal_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, to_lower_case, to_lower_case);
}

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t end = 0; !words.empty(); words.remove_prefix(std::min(words.size(), end + 1))) {
    end = std::min(words.size(), words.find(' '));
    if (equal_but_for_case(word, words.substr(0, end))) return true;
  }
  return false;
}

CellValue read_value(std::string_view cell, const CellFormat& format) {
  if (!format.hex) {
    // Among semicolons a point may group thousands.
    const bool may_group = format.separator == ';' && cell.size() > 4 && cell[cell.size() - 4] == '.';
    if (const std::optional<Value> plain = may_group ? std::nullopt : plain_decimal(cell, format.places))
      return {plain};
    if (const std::optional<Numeral> numeral = read_numeral(cell)) return value_of_numeral(*numeral, format);
  }
  if (const std::optional<CellValue> number = hexadecimal(cell, format)) return *number;
  if (const std::optional<Value> named = named_value(cell, format.names)) return scaled(*named, format.places);
  if (is_one_of(cell, "true on yes")) return scaled(1, format.places);
  if (is_one_of(cell, "false off no")) return {0};
  return {{}, CellFault::NoValue};
}

std::string describe_fault(std::string_view cell, CellFault fault, const CellFormat& format) {
  if (cell.empty()) return "expected a number, but this cell is empty";
  return in_quotes(cell).append(" ").append(cause_of(fault, format));
}

bool is_number(std::string_view cell) { return read_numeral(cell) || hexadecimal(cell, {}); }

std::optional<double> read_decimal(std::string_view cell) {
  if (!read_numeral(cell)) return std::nullopt;
  std::string text(cell.substr(cell.starts_with('+') ? 1 : 0));
  std::ranges::replace(text, ',', '.');
  double value = 0;
  const bool fits = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
  return fits ? std::optional(value) : std::nullopt;
}

bool starts_like_a_number(std::string_view cell) {
  const std::size_t start = cell.find_first_not_of("(+-.");
  return start != std::string_view::npos && is_digit(cell[start]);
}

bool is_spreadsheet_error(std::string_view cell) {
  if (!cell.starts_with('#')) return false;
  // `#N/A` in the languages in which it has no `!`.
  constexpr std::string_view kNotAvailable =
      "#N/A #NA #NV #N/V #N/D #N/B #I/T #YOK #\u041D/\u0414 #\u0394/\u03A5 #HI\u00C1NYZIK #NEN\u00CD_K_DISPOZICI";
  if (is_one_of(cell, kNotAvailable) || cell == "#GETTING_DATA") return true;
  const auto is_of_a_word = [](char byte) { return byte == ' ' || (byte >= 'a' && byte <= 'z'); };
  return cell.size() > 3 && (cell.ends_with('!') || cell.ends_with('?')) && std::ranges::none_of(cell, is_of_a_word);
}

bool marks_missing_value(std::string_view cell) {
  constexpr std::string_view kMarks =
      "n/a na n.a. <na> nan -nan nat null (null) \\n none nil inf -inf +inf infinity -infinity missing undefined "
      "unknown err error invalid timeout ? ?? ???";
  return is_one_of(cell, kMarks) || is_spreadsheet_error(cell) || cell.starts_with("Err:") || cell.starts_with("###");
}

bool is_gap(std::string_view cell) {
  if (is_one_of(cell, "inf -inf +inf infinity -infinity")) return false;
  return cell.empty() || is_one_of(cell, "# - -- ---") || marks_missing_value(cell);
}

bool is_unit_symbol(std::string_view word) {
  constexpr std::string_view kSymbols =
      "s ms us ns sec secs h hr m mm cm km um nm ft g kg mg lb l ml c k degc degf deg rad v mv kv a ma w mw kw wh kwh "
      "j kj hz khz mhz rpm pa hpa kpa mpa bar mbar psi pct percent ppm db dbm lux ohm mph kph kmh kb mb gb celsius "
      "fahrenheit kelvin seconds";
  return is_one_of(word, kSymbols) || word == "%" || word.starts_with("\u00B0") || word.starts_with("\u00BA") ||
         word.starts_with("\u00B5") || word.starts_with("\u03BC") || word == "\u03A9" || word == "\u2103";
}

bool is_unit(std::string_view cell) {
  constexpr std::string_view kWords =
      "unit units min mins minute minutes second hour hours day days degree degrees volt volts amp amps watt watts "
      "meter meters metre metres liter liters litre litres count counts pcs items steps ticks bytes bit bits flag "
      "binary state level enum index id bool boolean logical int integer long short float double number numeric dbl "
      "lgl chr str string text time date datetime timestamp ts utc iso iso8601 unitless dimensionless a.u. 0/1 1/0 "
      "0|1 0..1 0-1 eur usd $ \u20AC hh:mm:ss hh:mm yyyy-mm-dd int8 int16 int32 int64 uint8 uint16 uint32 uint64 "
      "float32 float64 i32 i64 u8 u16 u32 f32 f64";
  if (marks_missing_value(cell) || cell.empty()) return false;
  if (is_bracketed(cell)) return !is_number(cell.substr(1, cell.size() - 2));
  const std::size_t slash = cell.find('/');
  const bool is_ratio = slash != std::string_view::npos && slash + 1 < cell.size() && !is_digit(cell[slash + 1]) &&
                        (!is_digit(cell[0]) || cell.starts_with("1/"));
  return is_ratio || cell == "-" || is_unit_symbol(cell.substr(0, cell.find(' '))) || is_one_of(cell, kWords);
}

}  // namespace stcsp::detail
