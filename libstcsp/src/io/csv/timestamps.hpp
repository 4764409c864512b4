// Dates and clock times, read only so far as to put them in order.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace stcsp::detail {

struct Timestamp {
  // Only two of one kind can be compared.
  enum class Kind : std::uint8_t { Number, Clock, DayOfYear, Date };

  Kind kind = Kind::Number;
  // `01/02/2026` has two readings: with the day first, and with the month first. One that cannot be is NaN.
  std::array<double, 2> seconds{};
};

// Reads `2026-03-01T10:00:00.5+01:00`, `01.03.2026 10:00`, `3/1/26 10:00 AM`, `Mar 1 10:00:00`, `10:00:05`,
// `0 days 00:00:05` and the like, and any decimal number.
std::optional<Timestamp> read_timestamp(std::string_view cell);

}  // namespace stcsp::detail
