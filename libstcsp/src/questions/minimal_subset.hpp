// Finds which constraints are to blame.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "model/as_written.hpp"

namespace stcsp::detail {

// A minimal set of the numbers below `count` that `fails`, in ascending order. The set of all must fail, and so must
// every superset of one that does. Drops stretches while the rest still fails, and halves each stretch that cannot go.
template <class Fails>
std::vector<std::size_t> minimal_subset(std::size_t count, const Fails& fails) {
  std::vector<std::size_t> needed;
  std::size_t undecided = count;  // those before this place
  for (std::size_t stretch = (undecided + 1) / 2; undecided != 0;) {
    stretch = std::min(stretch, undecided);
    std::vector<std::size_t> rest(undecided - stretch);
    std::iota(rest.begin(), rest.end(), 0);
    rest.insert(rest.end(), needed.begin(), needed.end());
    if (fails(std::move(rest))) {
      undecided -= stretch;
      stretch *= 2;
    } else if (stretch == 1) {
      needed.insert(needed.begin(), --undecided);
    } else {
      stretch /= 2;
    }
  }
  return needed;
}

}  // namespace stcsp::detail
