// Replaces a local that keeps a running sum over a window by the sum itself.
//
// With `next n == n + a - prev (a, 30, 0)` a node must hold each value of `a` until it is subtracted. But what is added
// and what is subtracted cancel, so `n` is the sum of the last 30 values, and the window passes can keep just what its
// readers need.
#pragma once

#include <cstddef>
#include <map>
#include <span>

#include "normalise/timeline.hpp"

namespace stcsp::detail {

// A stream is `start` at time 0. Afterwards it is `later`, which with `delayed` speaks of the time before.
struct StreamRecurrence {
  std::size_t stream = 0;
  Term start = Term::False;
  Term later = Term::False;
  bool delayed = false;
};

// The value of each stream that is a running sum, as a formula that reads none of those streams.
std::map<std::size_t, Term> find_running_sums(Formulas& formulas, std::span<const StreamRecurrence> recurrences,
                                              Budget& budget);

// Puts the values in the place of their streams, whose definitions must be gone, and keeps them within their ranges.
void replace_streams(Formulas& formulas, const std::map<std::size_t, Term>& values, Budget& budget);

}  // namespace stcsp::detail
