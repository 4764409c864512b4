// Moving formulas in time.
//
// `x <= 0 fby x` is lowered to "x <= (if t is 0 then 0 else x at t - 1)". From time 1 on that is the *steady* formula
// "x <= x at t - 1", and its *instance* at time 0 is "x <= 0". A formula holds at all times exactly if its first few
// instances do, and its steady form does from then on. So a window that looks back becomes one that looks ahead.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "normalise/formulas.hpp"

namespace stcsp::detail {

// None of the formulas may have a Cycle leaf.
class Timeline {
 public:
  Timeline(Formulas& formulas, Budget& budget);

  Extent extent(Term formula) { return formulas_.extent(formula); }
  // What `formula` says of t + steps, as a formula about t.
  Term shifted(Term formula, Value steps);
  Term steady(Term formula) { return steady_(formula); }
  // The first t from which `formula` is steady and reads no time before 0.
  Value steady_from(Term formula);
  // What `formula` says of time t, with each time that it reads as the offset of a stream.
  Term instance(Term formula, Value t) { return placed(formula, t, Kind::Stream); }
  // What `formula` says of time 0, in fixed times.
  Term at_start(Term formula) { return placed(formula, 0, Kind::Anchor); }

  // Whether holding the values that `formula` reads may take far more nodes than holding what is left of it.
  // That is so from three times on, except for a plain delay like `y == next next x`.
  bool is_window(Term formula);
  // The streams that `formula` reads at any time, in order.
  std::vector<std::uint32_t> variables(Term formula);

 private:
  using Shift = std::pair<Term, Value>;
  struct ShiftHash {
    std::size_t operator()(const Shift& shift) const {
      return number(shift.first) + static_cast<std::size_t>(shift.second) * 0x9E3779B1;
    }
  };

  Term placed(Term formula, Value t, Kind leaves);
  Term with_time_known(Term formula, Value t);
  std::size_t count_times(Term formula, Kind kind);

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  Rewriter steady_;
  Recurrence<Shift, Term, ShiftHash> shifts_;
};

}  // namespace stcsp::detail
