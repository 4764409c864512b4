// Checks the order of `_time`. A gap or a shuffle would silently make another trace.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/csv/timestamps.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// Whole numbers rise by 1, from any start. Dates, clock times and fractions must not fall.
class TimeColumn {
 public:
  // Takes the next cell of a trace, and returns what is wrong with it, or nothing. `fraction_follows` is asked before
  // whole numbers are refused, as `0, 2, 2.5` are timestamps.
  std::optional<std::string> take(std::size_t trace, std::string_view cell, char separator,
                                  const std::function<bool()>& fraction_follows);

 private:
  struct Last {
    std::optional<Timestamp> stamp;
    Value whole = 0;
    std::string text;  // only among timestamps
  };

  std::optional<std::string> take_stamp(Last& last, std::string_view cell);

  std::vector<Last> last_;
  bool has_timestamps_ = false;
  std::array<bool, 2> reading_fits_{true, true};
};

}  // namespace stcsp::detail
