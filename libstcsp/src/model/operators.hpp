// Families of operators.
#pragma once

#include "model/model_data.hpp"

namespace stcsp::detail {

constexpr bool is_comparison(Op op) { return op >= Op::Eq && op <= Op::Ge; }
// First, Next, Fby and At.
constexpr bool is_temporal(Op op) { return op >= Op::First && op <= Op::At; }
// Whether its value is always 0 or 1.
constexpr bool gives_truth(Op op) {
  return is_comparison(op) || op == Op::Not || op == Op::And || op == Op::Or || op == Op::Table ||
         op == Op::AllDifferent || op == Op::Truth;
}

}  // namespace stcsp::detail
