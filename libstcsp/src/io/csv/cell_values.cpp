#include "io/csv/cell_values.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "io/text/source.hpp"

namespace stcsp::detail {
namespace {

constexpr std::string_view kTooLarge = "does not fit in 64 bits";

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

CellValue whole_number(const Numeral& numeral, char separator) {
  if (may_group_thousands(numeral, separator)) {
    return {{}, "is ambiguous: its mark may be a decimal point or may group thousands; write digits only"};
  }
  const std::ptrdiff_t shift = numeral.exponent.value_or(0) - std::ssize(numeral.fraction);
  if (shift > 0 && !numeral.fraction.empty()) return {{}, "may have been rounded; write all its digits"};
  const std::ptrdiff_t written = std::ssize(numeral.whole) + std::ssize(numeral.fraction);
  Value value = 0;
  bool overflows = false;
  for (std::ptrdiff_t place = 0; place < std::max(written, written + shift); ++place) {
    const auto at = static_cast<std::size_t>(place);
    const int digit =
        place >= written
            ? 0
            : (at < numeral.whole.size() ? numeral.whole[at] : numeral.fraction[at - numeral.whole.size()]) - '0';
    if (place < written + shift) {
      overflows |= __builtin_mul_overflow(value, 10, &value);
      overflows |= __builtin_add_overflow(value, numeral.negative ? -digit : digit, &value);
    } else if (digit != 0) {
      return {{}, "is not a whole number"};
    }
  }
  return overflows ? CellValue{{}, kTooLarge} : CellValue{value, {}};
}

// `0x1F` or `-0x1F`. Nothing for another form.
std::optional<CellValue> hexadecimal(std::string_view text) {
  const bool negative = take_sign(text);
  if (!text.starts_with("0x") && !text.starts_with("0X")) return std::nullopt;
  std::uint64_t size = 0;
  const auto [end, error] = std::from_chars(text.data() + 2, text.data() + text.size(), size, 16);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  const std::uint64_t most = std::uint64_t{std::numeric_limits<Value>::max()} + (negative ? 1 : 0);
  if (error != std::errc() || size > most) return CellValue{{}, kTooLarge};
  return CellValue{static_cast<Value>(negative ? 0 - size : size), {}};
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

CellValue read_value(std::string_view cell, char separator, std::span<const std::string> names) {
  if (const std::optional<Value> plain = plain_integer(cell)) return {plain, {}};
  if (const std::optional<Numeral> numeral = read_numeral(cell)) return whole_number(*numeral, separator);
  if (const std::optional<CellValue> number = hexadecimal(cell)) return *number;
  if (const std::optional<Value> named = named_value(cell, names)) return {named, {}};
  if (is_one_of(cell, "true on yes")) return {1, {}};
  if (is_one_of(cell, "false off no")) return {0, {}};
  return {{}, names.empty() ? "is not a number" : "is neither a number nor a name of this variable's values"};
}

std::string describe_fault(std::string_view cell, const CellValue& read) {
  if (cell.empty()) return "expected a whole number, but this cell is empty";
  return in_quotes(cell).append(" ").append(read.fault);
}

bool is_number(std::string_view cell) { return read_numeral(cell) || hexadecimal(cell); }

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
  return start != std::string_view::npos && is_decimal_digit(cell[start]);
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
  const bool is_ratio = slash != std::string_view::npos && slash + 1 < cell.size() &&
                        !is_decimal_digit(cell[slash + 1]) && (!is_decimal_digit(cell[0]) || cell.starts_with("1/"));
  return is_ratio || cell == "-" || is_unit_symbol(cell.substr(0, cell.find(' '))) || is_one_of(cell, kWords);
}

}  // namespace stcsp::detail
