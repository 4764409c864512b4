#include "io/csv/timestamps.hpp"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <chrono>
#include <cmath>
#include <limits>
#include <utility>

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
  std::string_view digits() { return take_while(is_digit); }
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
    if (cursor.skip_one_of("-/., _:")) continue;
    if (const std::string_view digits = cursor.digits(); !digits.empty()) {
      if (parts.numbers.size() == 3) return false;
      parts.numbers.push_back(digits);
      continue;
    }
    const std::string_view word = cursor.word();
    if (is_one_of(word, "t")) continue;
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
    if (count == 1 && first_digits == 4) return one_reading(Kind::Date, midnight(number(0), parts.month, 1));
    if (count == 1) return one_reading(Kind::DayOfYear, midnight(kLeapYear, parts.month, number(0)));
    const std::size_t year = first_digits == 4 ? 0 : 1;
    return one_reading(Kind::Date, count == 2 ? midnight(number(year), parts.month, number(1 - year)) : kImpossible);
  }
  if (count == 1 && first_digits == 8) {
    return one_reading(Kind::Date, midnight(number(0) / 10000, number(0) / 100 % 100, number(0) % 100));
  }
  if (count == 2 && first_digits == 4 && parts.numbers[1].size() == 2)
    return one_reading(Kind::Date, midnight(number(0), number(1), 1));
  if (count != 3) return std::nullopt;
  if (first_digits == 4) return one_reading(Kind::Date, midnight(number(0), number(1), number(2)));
  return Timestamp{Kind::Date, {midnight(number(2), number(1), number(0)), midnight(number(2), number(0), number(1))}};
}

// `+01:00`, `-0500` or `+01`, as seconds ahead of UTC.
std::optional<double> read_offset(StampCursor& cursor) {
  const double sign = cursor.skip_one_of("+") ? 1 : cursor.skip_one_of("-") ? -1 : 0;
  if (sign == 0) return std::nullopt;
  const std::string_view hours = cursor.digits();
  const std::string_view minutes =
      cursor.skip_one_of(":") ? cursor.digits() : hours.substr(std::min<std::size_t>(2, hours.size()));
  if (hours.size() != 2 && hours.size() != 4) return kImpossible;
  return sign * (kHour * field(hours.substr(0, 2)) + kMinute * field(minutes));
}

// Some names mean several zones. That does no harm, as a log stays in one place, and changes only with summer time.
std::optional<double> offset_of_zone(std::string_view name) {
  constexpr std::array<std::pair<double, std::string_view>, 23> kZones{{{-10, "HST"},
                                                                        {-9, "HDT AKST"},
                                                                        {-8, "AKDT PST"},
                                                                        {-7, "PDT MST"},
                                                                        {-6, "MDT CST"},
                                                                        {-5, "CDT EST"},
                                                                        {-4, "EDT AST"},
                                                                        {-3.5, "NST"},
                                                                        {-3, "ADT"},
                                                                        {-2.5, "NDT"},
                                                                        {0, "Z UTC GMT WET"},
                                                                        {1, "BST WEST CET MET MEZ"},
                                                                        {2, "CEST MEST MESZ EET"},
                                                                        {3, "EEST MSK"},
                                                                        {7, "WIB"},
                                                                        {8, "AWST HKT SGT"},
                                                                        {9, "JST KST"},
                                                                        {9.5, "ACST"},
                                                                        {10, "AEST"},
                                                                        {10.5, "ACDT"},
                                                                        {11, "AEDT"},
                                                                        {12, "NZST"},
                                                                        {13, "NZDT"}}};
  for (const auto& [hours, names] : kZones) {
    if (is_one_of(name, names)) return hours * kHour;
  }
  return std::nullopt;
}

struct TimeOfDay {
  double seconds = 0;  // whole ones since midnight in UTC
  std::int32_t nanoseconds = 0;
  std::string_view unknown_zone{};
};

// Reads `CEST`, `+0200`, `GMT+0200` or `+0200 CEST` after a time, or nothing.
void read_zone(StampCursor& cursor, std::string_view name, TimeOfDay& time) {
  cursor.skip_spaces();
  std::optional<double> offset = read_offset(cursor);
  cursor.skip_spaces();
  if (name.empty()) name = cursor.word();
  const std::optional<double> known = name.empty() ? 0 : offset_of_zone(name);
  if (!known && (name.size() < 3 || name.size() > 5 || !name.ends_with('T'))) offset = kImpossible;
  if (!known && !offset) time.unknown_zone = name;
  time.seconds -= offset.value_or(known.value_or(0));
}

// A year at the end, as ctime() writes it, is added to `date`.
TimeOfDay read_clock(std::string_view text, DateParts& date) {
  StampCursor cursor(text);
  const std::string_view first = cursor.digits();
  const bool compact = !cursor.skip_one_of(":");
  if (first.empty() || (compact && first.size() != 4 && first.size() != 6)) return {kImpossible};
  int hours = field(compact ? first.substr(0, 2) : first);
  const std::string_view minutes = compact ? first.substr(2, 2) : cursor.digits();
  const std::string_view whole = first.size() == 6 && compact ? first.substr(4)
                                 : cursor.skip_one_of(":")    ? cursor.digits()
                                                              : "00";
  if (minutes.size() != 2 || whole.size() != 2 || field(minutes) > 59 || field(whole) > 60) return {kImpossible};
  TimeOfDay time;
  if (cursor.skip_one_of(".,:")) {
    const std::string_view fraction = cursor.digits().substr(0, 9);
    time.nanoseconds = field(fraction);
    for (std::size_t place = fraction.size(); place < 9; ++place) time.nanoseconds *= 10;
  }
  cursor.skip_spaces();
  std::string_view word = cursor.word();
  if (is_one_of(word, "am pm")) {
    hours = hours % 12 + (to_lower_case(word[0]) == 'p' ? 12 : 0);
    cursor.skip_spaces();
    word = cursor.word();
  }
  time.seconds = kHour * hours + kMinute * field(minutes) + field(whole);
  read_zone(cursor, word, time);
  cursor.skip_spaces();
  if (date.month != 0 && date.numbers.size() == 1 && !cursor.done()) {
    date.numbers.push_back(cursor.digits());
    if (date.numbers.back().size() != 4) return {kImpossible};
  }
  return cursor.done() ? time : TimeOfDay{kImpossible};
}

}  // namespace

std::optional<Timestamp> read_timestamp(std::string_view cell) {
  if (cell.starts_with('[') && cell.ends_with(']')) cell = cell.substr(1, cell.size() - 2);
  std::size_t clock = cell.find(':');
  if (clock != std::string_view::npos) {
    const std::size_t colon = clock;
    while (clock > 0 && is_digit(cell[clock - 1])) --clock;
    // A web server puts a colon between the year and the hour.
    if (colon - clock == 4 && clock > 0 && cell[clock - 1] == '/') clock = colon + 1;
  } else if (const std::optional<double> number = read_decimal(cell)) {
    return Timestamp{Timestamp::Kind::Number, {*number, *number}};
  } else if (cell.size() > 9 && to_lower_case(cell[8]) == 't' && plain_integer(cell.substr(0, 8))) {
    clock = 9;
  }
  DateParts date;
  if (!read_date_parts(cell.substr(0, clock), date)) return std::nullopt;
  if (clock == std::string_view::npos && date.numbers.empty()) return std::nullopt;
  const TimeOfDay time = clock == std::string_view::npos ? TimeOfDay() : read_clock(cell.substr(clock), date);
  std::optional<Timestamp> stamp = start_of_day(date);
  if (!stamp) return std::nullopt;
  for (double& seconds : stamp->seconds) seconds += time.seconds;
  stamp->nanoseconds = time.nanoseconds;
  std::ranges::copy(time.unknown_zone, stamp->unknown_zone.begin());
  return std::isnan(stamp->seconds[0]) && std::isnan(stamp->seconds[1]) ? std::nullopt : stamp;
}

}  // namespace stcsp::detail
