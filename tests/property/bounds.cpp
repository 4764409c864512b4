#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "syntax.hpp"

namespace property {
namespace {

struct Bounds {
  __int128 min = 0;
  __int128 max = 0;
};

Bounds spanning(std::initializer_list<__int128> values) { return {std::min(values), std::max(values)}; }

Bounds combine(const Model& model, const Expr& expr, const Bounds& a, const Bounds& b, const Bounds& c) {
  const __int128 size = std::max(-a.min, a.max);
  switch (expr.op) {
    case Op::Number:
      return {expr.number, expr.number};
    case Op::Variable:
    case Op::Element: {
      const Domain& domain = model.domains[expr.op == Op::Element ? 0 : expr.number];
      return {domain.min, domain.max};
    }
    case Op::Lookup:
      return {*std::ranges::min_element(model.costs), *std::ranges::max_element(model.costs)};
    case Op::Add:
      return {a.min + b.min, a.max + b.max};
    case Op::Subtract:
      return {a.min - b.max, a.max - b.min};
    case Op::Multiply:
      return spanning({a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max});
    case Op::Divide:
    case Op::Remainder:
    case Op::Abs:
    case Op::Negate:
      return {-size, size};
    case Op::At:
    case Op::First:
    case Op::Next:
    case Op::Shift:
      return a;
    case Op::Power: {
      __int128 largest = 1;
      for (Int factors = 0; factors < expr.number && largest < (__int128{1} << 63); ++factors) largest *= size;
      return {-largest, largest};
    }
    case Op::Prev:
    case Op::Call:
    case Op::Fby:
    case Op::Min:
    case Op::Max:
      return spanning({a.min, a.max, b.min, b.max});
    case Op::If:
      return spanning({b.min, b.max, c.min, c.max});
    default:
      return {0, 1};
  }
}

// None if the expression or a part of it may leave 64 bits.
std::optional<Bounds> bounds_of(const Model& model, const Expr& expr) {
  Bounds parts[3];
  for (std::size_t index = 0; index < expr.operands.size(); ++index) {
    const std::optional<Bounds> part = bounds_of(model, expr.operands[index]);
    if (!part) return std::nullopt;
    parts[index] = *part;
  }
  const Bounds whole = combine(model, expr, parts[0], parts[1], parts[2]);
  constexpr Int kGreatest = std::numeric_limits<Int>::max();
  if (whole.min < -kGreatest || whole.max > kGreatest) return std::nullopt;
  return whole;
}

}  // namespace

bool fits_64_bits(const Model& model) {
  for (const Constraint& constraint : model.constraints) {
    for (const Expr& operand : constraint.operands) {
      if (!bounds_of(model, operand)) return false;
    }
  }
  return true;
}

}  // namespace property
