#include "io/csv/timestamps.hpp"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <chrono>
#include <cmath>
#include <limits>

#include "io/csv/cell_values.hpp"
#include "io/csv/cells.hpp"

namespace stcsp::detail {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::quiet_NaN();
constexpr double kMinute = 60;
constexpr double kHour = 60 * kMinute;
constexpr double kDay = 24 * kHour;
constexpr int kLeapYear = 2000;

constexpr bool is_ascii_letter(char byte) { return to_lower_case(byte) >= 'a' && to_lower_case(byte) <= 'z'; }

class StampCursor {
 public:
  explicit StampCursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  bool skip_one_of(std::string_view bytes) {
    const bool found = !done() && std::ranges::find(bytes, rest_[0]) != bytes.end();
    if (found) rest_.remove_prefix(1);
    return found;
  }
  std::string_view digits() { return take_while(is_decimal_digit); }
  std::string_view word() { return take_while(is_ascii_letter); }
  void skip_spaces() { rest_ = without_blanks(rest_); }

 private:
  std::string_view take_while(bool (*fits)(char)) {
    const std::string_view taken(rest_.begin(), std::ranges::find_if_not(rest_, fits));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

// Fields have at most 9 digits.
int field(std::string_view digits) { return static_cast<int>(plain_integer(digits.substr(0, 9)).value_or(0)); }

// From 1; 0 for another word.
int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                     "may",       "june",     "july",     "august",
                                                     "september", "october",  "november", "december"};
  const auto begins = [&](std::string_view month) { return equal_but_for_case(month.substr(0, word.size()), word); };
  const auto found = std::ranges::find_if(kMonths, begins);
  return word.size() < 3 || found == kMonths.end() ? 0 : static_cast<int>(found - kMonths.begin()) + 1;
}

double midnight(int year, int month, int day) {
  if (month < 1 || month > 12 || day < 1 || day > 31 || year > 9999) return kImpossible;
  const std::chrono::year_month_day date{std::chrono::year(year < 100 ? year + 2000 : year),
                                         std::chrono::month(static_cast<unsigned>(month)),
                                         std::chrono::day(static_cast<unsigned>(day))};
  return date.ok() ? kDay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) : kImpossible;
}

struct DateParts {
  boost::container::static_vector<std::string_view, 4> numbers;
  int month = 0;  // if it is named
  bool counts_days = false;
};

bool read_date_parts(std::string_view text, DateParts& parts) {
  for (StampCursor cursor(text); !cursor.done();) {
    if (cursor.skip_one_of("-/., _")) continue;
    if (const std::string_view digits = cursor.digits(); !digits.empty()) {
      if (parts.numbers.size() == 3) return false;
      parts.numbers.push_back(digits);
      continue;
    }
    const std::string_view word = cursor.word();
    if (word == "T") continue;
    if (const int month = month_named(word)) {
      parts.month = month;
    } else if (is_one_of(word, "day days")) {
      parts.counts_days = true;
    } else if (!is_one_of(word.substr(0, 3), "mon tue wed thu fri sat sun")) {
      return false;
    }
  }
  return true;
}

std::optional<Timestamp> start_of_day(const DateParts& parts) {
  using Kind = Timestamp::Kind;
  const auto one_reading = [](Kind kind, double seconds) { return Timestamp{kind, {seconds, seconds}}; };
  const std::size_t count = parts.numbers.size();
  const auto number = [&](std::size_t place) { return field(parts.numbers[place]); };
  if (count == 0) return parts.month == 0 ? std::optional(one_reading(Kind::Clock, 0)) : std::nullopt;
  if (parts.counts_days) return one_reading(Kind::Clock, count == 1 ? kDay * number(0) : kImpossible);
  const std::size_t first_digits = parts.numbers[0].size();
  if (parts.month != 0) {
    if (count == 1) return one_reading(Kind::DayOfYear, midnight(kLeapYear, parts.month, number(0)));
    const std::size_t year = first_digits == 4 ? 0 : 1;
    return one_reading(Kind::Date, count == 2 ? midnight(number(year), parts.month, number(1 - year)) : kImpossible);
  }
  if (count == 1 && first_digits == 8) {
    return one_reading(Kind::Date, midnight(number(0) / 10000, number(0) / 100 % 100, number(0) % 100));
  }
  if (count != 3) return std::nullopt;
  if (first_digits == 4) return one_reading(Kind::Date, midnight(number(0), number(1), number(2)));
  return Timestamp{Kind::Date, {midnight(number(2), number(1), number(0)), midnight(number(2), number(0), number(1))}};
}

// `+01:00`, `-0500` or `+01`, as seconds ahead of UTC.
double read_offset(StampCursor& cursor) {
  const double sign = cursor.skip_one_of("+") ? 1 : cursor.skip_one_of("-") ? -1 : 0;
  if (sign == 0) return 0;
  const std::string_view hours = cursor.digits();
  const std::string_view minutes =
      cursor.skip_one_of(":") ? cursor.digits() : hours.substr(std::min<std::size_t>(2, hours.size()));
  if (hours.size() != 2 && hours.size() != 4) return kImpossible;
  return sign * (kHour * field(hours.substr(0, 2)) + kMinute * field(minutes));
}

// The seconds since midnight in UTC. A year at the end, as ctime() writes it, is added to `date`.
double read_clock(std::string_view text, DateParts& date) {
  StampCursor cursor(text);
  const std::string_view first = cursor.digits();
  const bool compact = !cursor.skip_one_of(":");
  if (first.empty() || (compact && first.size() != 6)) return kImpossible;
  int hours = field(compact ? first.substr(0, 2) : first);
  const std::string_view minutes = compact ? first.substr(2, 2) : cursor.digits();
  const std::string_view whole = compact ? first.substr(4) : cursor.skip_one_of(":") ? cursor.digits() : "00";
  if (minutes.size() != 2 || whole.size() != 2 || field(minutes) > 59 || field(whole) > 60) return kImpossible;
  double seconds = field(whole);
  if (cursor.skip_one_of(".,:")) {
    const std::string_view fraction = cursor.digits().substr(0, 9);
    seconds += field(fraction) / std::pow(10.0, static_cast<double>(fraction.size()));
  }
  for (int part = 0; part < 2; ++part) {
    cursor.skip_spaces();
    const std::string_view word = cursor.word();
    if (is_one_of(word, "am pm")) {
      hours = hours % 12 + (to_lower_case(word[0]) == 'p' ? 12 : 0);
    } else if (!word.empty() && word != "Z" && word != "UTC" && !(word.size() >= 3 && word.ends_with('T'))) {
      return kImpossible;
    }
  }
  seconds -= read_offset(cursor);
  cursor.skip_spaces();
  if (date.month != 0 && date.numbers.size() == 1 && !cursor.done()) {
    date.numbers.push_back(cursor.digits());
    if (date.numbers.back().size() != 4) return kImpossible;
  }
  return cursor.done() ? kHour * hours + kMinute * field(minutes) + seconds : kImpossible;
}

}  // namespace

std::optional<Timestamp> read_timestamp(std::string_view cell) {
  if (cell.starts_with('[') && cell.ends_with(']')) cell = cell.substr(1, cell.size() - 2);
  std::size_t clock = cell.find(':');
  if (clock != std::string_view::npos) {
    while (clock > 0 && is_decimal_digit(cell[clock - 1])) --clock;
  } else if (const std::optional<double> number = read_decimal(cell)) {
    return Timestamp{Timestamp::Kind::Number, {*number, *number}};
  } else if (cell.find('T') == 8) {
    clock = 9;
  }
  DateParts date;
  if (!read_date_parts(cell.substr(0, clock), date)) return std::nullopt;
  if (clock == std::string_view::npos && date.numbers.empty()) return std::nullopt;
  const double time_of_day = clock == std::string_view::npos ? 0 : read_clock(cell.substr(clock), date);
  std::optional<Timestamp> stamp = start_of_day(date);
  if (!stamp) return std::nullopt;
  for (double& seconds : stamp->seconds) seconds += time_of_day;
  return std::isnan(stamp->seconds[0]) && std::isnan(stamp->seconds[1]) ? std::nullopt : stamp;
}

}  // namespace stcsp::detail
