// Turns the dates or clock times in a variable's column into the seconds since its first row.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "io/csv/timestamps.hpp"

namespace stcsp::detail {

// Serves one column of one trace.
class ElapsedTime {
 public:
  struct Reading {
    std::string seconds{};  // a decimal number
    std::string fault{};    // why there is none; it goes on from the text of the cell
  };

  Reading take(std::string_view cell, const Timestamp& stamp);

 private:
  std::optional<Timestamp> first_;
  Timestamp last_;
  std::array<bool, 2> reading_fits_{true, true};  // with the day first, and with the month first
};

}  // namespace stcsp::detail
