// Counting for `alldifferent`. If k members lie within k consecutive values (a Hall interval), no other member can
// take one of those; if more do, there is no solution. With a and b in [1, 2], c in [1, 5] rises to [3, 5].
//
// The members are taken by their upper bounds, and each gets the least free value that it allows. When that fills a
// run of values up to the member's own upper bound, the run is a Hall interval. This is bounds consistency (Puget
// 1998).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/values.hpp"

namespace stcsp::detail {

// Holds only scratch space.
class HallIntervals {
 public:
  // Returns false if the members cannot all differ. Their bounds must be far from the ends of 64 bits.
  bool narrow(std::span<Range> members);

 private:
  bool raise_lower_bounds(std::span<Range> members);
  // Takes the least free value from `low` up, and returns the run of taken values around it.
  Range take(Value low);

  std::vector<std::uint32_t> order_;
  std::vector<Range> taken_;  // maximal runs, in order
  std::vector<Range> full_;   // Hall intervals, in order
};

}  // namespace stcsp::detail
