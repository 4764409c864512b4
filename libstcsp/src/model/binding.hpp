#pragma once

#include <cstdint>

namespace stcsp::detail {

// How tightly an operator holds its operands. An open bracket is the loosest, so no operator reaches past it.
enum class Binding : std::uint8_t { Bracket, Implies, Or, And, Not, Equality, Order, Sum, Product, At, Fby, Prefix };

constexpr Binding tighter(Binding binding) { return static_cast<Binding>(static_cast<int>(binding) + 1); }

}  // namespace stcsp::detail
