// Linear equations inside alternatives. Choosing `a` first, under
//
//   a + b eq r and (a eq 0 or b eq 0)  or  ...
//
// bounds alone leave `a` all of [0, r], since `b` is still open. Splitting into cases and putting `r - a` for `b` gives
// `a eq 0 or r - a eq 0`, which leaves two values. The result only narrows the choice: the constraints stay as they
// are.
#pragma once

#include <span>

#include "step/analyse/focus.hpp"

namespace stcsp::detail {

// A consequence of `constraints` in which equations have replaced inputs that are chosen after the one in focus.
// True if no comparison links that input to a later one, or if no equation is of use.
Term eliminate_later_inputs(Terms& terms, Focus& focus, std::span<const Term> constraints, Budget& budget);

}  // namespace stcsp::detail
