// `p -> (a until q)` as constraints that every question knows.
//
// A hidden local is 1 while a trigger waits for its goal. The constraint is then `waiting -> a` and
// `p -> eventually q`. A local cannot read later times, so it runs as many steps late as `p` and `q` look ahead, and
// is read that many steps ahead.
#pragma once

#include "model/builder.hpp"

namespace stcsp::detail {

// `response` is the `p -> eventually q`, and gives all parts their place in the text and whether they are assumed.
void post_response_until(Builder& builder, const Constraint& response, ExprId meanwhile);

}  // namespace stcsp::detail
