#include "io/traces/elapsed_time.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "stcsp/values.hpp"

namespace stcsp::detail {
namespace {

constexpr double kSecondsInDay = 24 * 60 * 60;
constexpr Value kNanosecondsInSecond = 1'000'000'000;

std::string seconds_text(Value whole, Value nanoseconds) {
  const Value sign = whole < 0 || (whole == 0 && nanoseconds < 0) ? -1 : 1;
  const Value borrowed = sign * nanoseconds < 0 ? 1 : 0;
  return (sign < 0 ? "-" : "") + std::to_string(sign * whole - borrowed) +
         decimal_text(sign * nanoseconds + borrowed * kNanosecondsInSecond, 9).substr(1);
}

}  // namespace

ElapsedTime::Reading ElapsedTime::take(std::string_view cell, const Timestamp& stamp) {
  if (!first_) first_ = last_ = stamp;
  if (!stamp.is_comparable_with(*first_)) return {.fault = "cannot be compared with the first time in its column"};
  const auto since = [&](const Timestamp& start, std::size_t reading) {
    return stamp.seconds[reading] - start.seconds[reading];
  };
  for (const std::size_t reading : {0, 1}) {
    if (std::isnan(since(*first_, reading))) reading_fits_[reading] = false;
  }
  if (reading_fits_[0] && reading_fits_[1] && since(*first_, 0) != since(*first_, 1)) {
    // A log that passes midnight does not skip a month there, and dates with dots have the day first.
    const bool has_dots = cell.find('.') < cell.find_first_of("/- :");
    reading_fits_ = {has_dots || std::abs(since(last_, 0)) < kSecondsInDay,
                     !has_dots && std::abs(since(last_, 1)) < kSecondsInDay};
  }
  if (reading_fits_[0] == reading_fits_[1] && (!reading_fits_[0] || since(*first_, 0) != since(*first_, 1)))
    return {.fault = "does not show whether the day or the month comes first; write dates like 2026-03-01"};
  const std::size_t reading = reading_fits_[0] ? 0 : 1;
  if (stamp.kind != Timestamp::Kind::Date && since(last_, reading) < -kSecondsInDay / 2)
    return {.fault = "may belong to the next day or year; write whole dates"};
  last_ = stamp;
  return {seconds_text(static_cast<Value>(since(*first_, reading)), stamp.nanoseconds - first_->nanoseconds)};
}

}  // namespace stcsp::detail
