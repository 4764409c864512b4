// Dates and clock times, read so far as to put them in order and to subtract them.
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
  // Except for a Number they are whole, and so exact.
  std::array<double, 2> seconds{};
  std::int32_t nanoseconds = 0;
  std::array<char, 6> unknown_zone{};  // the name of its time zone, if the offset of that is not known

  [[nodiscard]] bool is_comparable_with(const Timestamp& other) const {
    return kind == other.kind && unknown_zone == other.unknown_zone;
  }
  // False if either lacks that reading.
  [[nodiscard]] bool is_at_or_after(const Timestamp& other, std::size_t reading) const {
    return seconds[reading] == other.seconds[reading] ? nanoseconds >= other.nanoseconds
                                                      : seconds[reading] > other.seconds[reading];
  }
};

// Reads `2026-03-01T10:00:00.5+01:00`, `01.03.2026 10:00`, `3/1/26 10:00 AM`, `Mar 1 10:00:00`, `10:00:05`,
// `0 days 00:00:05` and the like, and any decimal number.
std::optional<Timestamp> read_timestamp(std::string_view cell);

}  // namespace stcsp::detail
