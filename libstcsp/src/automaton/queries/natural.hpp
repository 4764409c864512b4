// Counts of letters and prefixes, which fit no machine word.
#pragma once

// GCC 12 at -O3 takes the unused half of a union in cpp_int for a read of uninitialised memory.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <boost/multiprecision/cpp_int.hpp>
#pragma GCC diagnostic pop

#include "automaton/boxes.hpp"

namespace stcsp::detail {

using Natural = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

inline Natural width(Range range) { return Natural(spread(range)) + 1; }

// The number of letters in both boxes.
inline Natural shared_volume(Box left, Box right) {
  Natural letters = 1;
  for (std::size_t dimension = 0; dimension < left.size(); ++dimension) {
    const Range shared = overlap(left[dimension], right[dimension]);
    if (shared.min > shared.max) return 0;
    if (shared.min != shared.max) letters *= width(shared);
  }
  return letters;
}

inline Natural volume(Box box) { return shared_volume(box, box); }

// The number of letters in some of the boxes, which must not overlap.
inline Natural disjoint_volume(const Boxes& boxes, std::span<const BoxId> members) {
  Natural letters = 0;
  for (const BoxId member : members) letters += volume(boxes[member]);
  return letters;
}

}  // namespace stcsp::detail
