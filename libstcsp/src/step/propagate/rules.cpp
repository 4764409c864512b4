// The rule of each operator. Operators wrap at 64 bits, so a rule does nothing while its result may still wrap.
#include <algorithm>
#include <bit>
#include <cmath>

#include "normalise/terms/literal.hpp"
#include "normalise/terms/wrapping.hpp"
#include "step/propagate/propagator.hpp"
#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

bool are_disjoint(Range a, Range b) { return a.max < b.min || b.max < a.min; }
ExactValue least_magnitude(Range range) { return range_of_abs(range).min; }

ExactValue divide_down(ExactValue a, ExactValue b) { return a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0); }
ExactValue divide_up(ExactValue a, ExactValue b) { return -divide_down(-a, b); }

// For an operator that is monotone in each operand.
template <class Operator>
ExactRange at_corners(Range a, Range b, const Operator& apply) {
  const auto [least, greatest] =
      std::minmax<ExactValue>({apply(a.min, b.min), apply(a.min, b.max), apply(a.max, b.min), apply(a.max, b.max)});
  return {least, greatest};
}

ExactValue square_root_down(Value value) {
  auto root = static_cast<ExactValue>(std::sqrt(static_cast<double>(value)));
  while (root * root > value) --root;
  while ((root + 1) * (root + 1) <= value) ++root;
  return root;
}

}  // namespace

void Propagator::revise(Id node) {
  const std::span<const Id> parts = network_.operands(node);
  const Kind kind = network_.nodes[node].kind;
  effort_ += 1 + parts.size();
  // One revision of these reaches their own fixpoint, so they need not queue themselves again.
  const bool settles = kind == Kind::Add || kind == Kind::Negate || kind == Kind::And || kind == Kind::Or ||
                       kind == Kind::Le || kind == Kind::Lt;
  if (settles) queued_[node] = 1;
  switch (kind) {
    case Kind::Add:
      revise_sum(node, parts);
      break;
    case Kind::Negate:
      if (narrow_result(node, -ExactValue{bounds_[parts[0]].max}, -ExactValue{bounds_[parts[0]].min})) {
        narrow(parts[0], -ExactValue{bounds_[node].max}, -ExactValue{bounds_[node].min});
      }
      break;
    case Kind::Multiply:
      revise_product(node, parts[0], parts[1]);
      break;
    case Kind::Divide:
      revise_quotient(node, parts[0], parts[1]);
      break;
    case Kind::Modulo:
      revise_remainder(node, parts[0], parts[1]);
      break;
    case Kind::Abs:
      revise_abs(node, parts[0]);
      break;
    case Kind::Min:
      revise_min(node, parts[0], parts[1]);
      break;
    case Kind::Max:
      revise_max(node, parts[0], parts[1]);
      break;
    case Kind::And:
    case Kind::Or:
      revise_connective(node, parts, kind == Kind::Or ? 1 : 0);
      break;
    case Kind::Eq:
    case Kind::Ne:
      revise_equality(node, parts[0], parts[1], kind == Kind::Eq ? 1 : 0);
      break;
    case Kind::Le:
    case Kind::Lt:
      revise_order(node, parts[0], parts[1], kind == Kind::Lt ? 1 : 0);
      break;
    case Kind::If:
      revise_if(node, parts[0], parts[1], parts[2]);
      break;
    case Kind::Select: {
      revise_element(node, parts[0], parts.size() - 1, [&](std::size_t place) { return bounds_[parts[place + 1]]; });
      const Range index = bounds_[parts[0]];
      const std::size_t place = nearest_place(index.min, parts.size() - 1);
      if (place == nearest_place(index.max, parts.size() - 1)) equate(node, parts[place + 1]);
      break;
    }
    case Kind::Lookup: {
      const std::vector<Value>& values = arrays_[network_.nodes[node].index].values;
      revise_element(node, parts[0], values.size(), [&](std::size_t place) {
        return Range{values[place], values[place]};
      });
      break;
    }
    case Kind::AllDifferent:
      revise_all_different(node, parts);
      break;
    default:  // tables have their tries, and predicates are opaque
      break;
  }
  if (settles) queued_[node] = 0;
}

// Returns false, and does nothing, if the operator may wrap.
bool Propagator::narrow_result(Id node, ExactValue low, ExactValue high) {
  if (low < kAnyValue.min || high > kAnyValue.max) return false;
  narrow(node, low, high);
  return true;
}

void Propagator::revise_sum(Id node, std::span<const Id> parts) {
  ExactRange total{0, 0};
  for (const Id part : parts) total += bounds_[part];
  if (!narrow_result(node, total.min, total.max)) return;
  const ExactRange slack{total.max - bounds_[node].min, bounds_[node].max - total.min};
  for (const Id part : parts) narrow(part, bounds_[part].max - slack.min, bounds_[part].min + slack.max);
}

void Propagator::revise_product(Id node, Id a, Id b) {
  if (a == b) {
    revise_square(node, a);
    return;
  }
  const ExactRange products = exact_range(Op::Multiply, bounds_[a], bounds_[b]);
  if (!narrow_result(node, products.min, products.max)) return;
  revise_factor(node, a, b);
  revise_factor(node, b, a);
}

void Propagator::revise_factor(Id product, Id factor, Id other) {
  const Range result = bounds_[product];
  if (!result.contains(0)) exclude(other, 0);
  if (is_single(bounds_[factor])) return;
  if (const Range divisor = bounds_[other]; !divisor.contains(0)) {
    narrow(factor, at_corners(result, divisor, divide_up).min, at_corners(result, divisor, divide_down).max);
  } else if (!result.contains(0)) {
    narrow(factor, -greatest_magnitude(result), greatest_magnitude(result));
  }
}

void Propagator::revise_square(Id node, Id a) {
  const ExactValue least = least_magnitude(bounds_[a]);
  const ExactValue greatest = greatest_magnitude(bounds_[a]);
  if (!narrow_result(node, least * least, greatest * greatest) || failed_) return;
  const Range squares = bounds_[node];
  const ExactValue outer = square_root_down(squares.max);
  const ExactValue inner = squares.min == 0 ? 0 : square_root_down(squares.min - 1) + 1;
  narrow(a, bounds_[a].min > -inner ? inner : -outer, bounds_[a].max < inner ? -inner : outer);
}

void Propagator::revise_quotient(Id node, Id a, Id b) {
  const Range dividend = bounds_[a];
  const Range divisor = bounds_[b];
  const ExactValue reach = greatest_magnitude(dividend);
  ExactRange quotients = exact_range(Op::Divide, dividend, divisor);
  if (divisor.contains(0)) quotients = {std::min<ExactValue>(quotients.min, 0), std::max<ExactValue>(quotients.max, 0)};
  if (!narrow_result(node, quotients.min, quotients.max)) return;
  const Range result = bounds_[node];
  if (!result.contains(0)) {
    narrow(b, -(reach / least_magnitude(result)), reach / least_magnitude(result));
    exclude(b, 0);
  }
  if (divisor.contains(0)) return;
  // The same quotients, as if the divisor were positive.
  const ExactValue low = divisor.min > 0 ? ExactValue{result.min} : -ExactValue{result.max};
  const ExactValue high = divisor.min > 0 ? ExactValue{result.max} : -ExactValue{result.min};
  const ExactValue small = least_magnitude(divisor);
  const ExactValue large = greatest_magnitude(divisor);
  narrow(a, low > 0 ? low * small : (low - 1) * large + 1, high < 0 ? high * small : (high + 1) * large - 1);
}

void Propagator::revise_remainder(Id node, Id a, Id b) {
  const Range dividend = bounds_[a];
  const Range divisor = bounds_[b];
  const ExactRange any_remainder = exact_range(Op::Modulo, dividend, divisor);
  narrow(node, any_remainder.min, any_remainder.max);
  if (!divisor.contains(0)) {
    if (const ExactRange quotients = exact_range(Op::Divide, dividend, divisor); quotients.min == quotients.max) {
      const ExactRange remainders =
          at_corners(dividend, divisor, [&](ExactValue x, ExactValue y) { return x - quotients.min * y; });
      narrow(node, remainders.min, remainders.max);
    }
  }
  const Range result = bounds_[node];
  // A divisor larger than the dividend would leave that as it is.
  if (are_disjoint(result, dividend)) narrow(b, -greatest_magnitude(dividend), greatest_magnitude(dividend));
  if (result.min > 0) at_least(a, result.min);
  if (result.max < 0) at_most(a, result.max);
  if (!is_single(divisor) || divisor.min == 0 || dividend.min < 0 || failed_) return;
  // Each end moves inwards to the nearest value with a possible remainder.
  const ExactValue period = greatest_magnitude(divisor);
  const ExactRange ends{dividend.min % period, dividend.max % period};
  at_least(a, dividend.min - ends.min + result.min + (ends.min > result.max ? period : 0));
  at_most(a, dividend.max - ends.max + result.max - (ends.max < result.min ? period : 0));
}

void Propagator::revise_abs(Id node, Id a) {
  if (!narrow_result(node, least_magnitude(bounds_[a]), greatest_magnitude(bounds_[a]))) return;
  const ExactValue inner = bounds_[node].min;
  const ExactValue outer = bounds_[node].max;
  narrow(a, bounds_[a].min > -inner ? inner : -outer, bounds_[a].max < inner ? -inner : outer);
}

void Propagator::revise_min(Id node, Id a, Id b) {
  narrow(node, std::min(bounds_[a].min, bounds_[b].min), std::min(bounds_[a].max, bounds_[b].max));
  const Range result = bounds_[node];
  narrow(a, result.min, bounds_[b].min > result.max ? result.max : kAnyValue.max);
  narrow(b, result.min, bounds_[a].min > result.max ? result.max : kAnyValue.max);
}

void Propagator::revise_max(Id node, Id a, Id b) {
  narrow(node, std::max(bounds_[a].min, bounds_[b].min), std::max(bounds_[a].max, bounds_[b].max));
  const Range result = bounds_[node];
  narrow(a, bounds_[b].max < result.min ? result.min : kAnyValue.min, result.max);
  narrow(b, bounds_[a].max < result.min ? result.min : kAnyValue.min, result.max);
}

// One operand with the value `deciding` gives that value to the whole.
void Propagator::revise_connective(Id node, std::span<const Id> parts, Value deciding) {
  const Value neutral = 1 - deciding;
  std::size_t open = 0;
  Id last_open = 0;
  for (const Id part : parts) {
    if (!is_single(bounds_[part])) {
      ++open;
      last_open = part;
    } else if (bounds_[part].min == deciding) {
      narrow(node, deciding, deciding);
      return;
    }
  }
  if (open == 0) narrow(node, neutral, neutral);
  if (!is_single(bounds_[node])) return;
  if (bounds_[node].min == neutral) {
    for (const Id part : parts) narrow(part, neutral, neutral);
  } else if (open == 1) {
    narrow(last_open, deciding, deciding);
  }
}

void Propagator::revise_equality(Id node, Id a, Id b, Value if_equal) {
  if (are_disjoint(bounds_[a], bounds_[b])) {
    narrow(node, 1 - if_equal, 1 - if_equal);
  } else if (is_single(bounds_[a]) && is_single(bounds_[b])) {
    narrow(node, if_equal, if_equal);
  } else if (bounds_[node] == Range{if_equal, if_equal}) {
    equate(a, b);
  } else if (is_single(bounds_[node])) {
    if (is_single(bounds_[a])) exclude(b, bounds_[a].min);
    if (is_single(bounds_[b])) exclude(a, bounds_[b].min);
  }
}

// The node says whether `a + gap <= b`.
void Propagator::revise_order(Id node, Id a, Id b, Value gap) {
  if (ExactValue{bounds_[a].max} + gap <= bounds_[b].min) {
    narrow(node, 1, 1);
  } else if (ExactValue{bounds_[a].min} + gap > bounds_[b].max) {
    narrow(node, 0, 0);
  } else if (bounds_[node].min == 1) {
    at_most(a, ExactValue{bounds_[b].max} - gap);
    at_least(b, ExactValue{bounds_[a].min} + gap);
  } else if (bounds_[node].max == 0) {
    at_least(a, ExactValue{bounds_[b].min} + 1 - gap);
    at_most(b, ExactValue{bounds_[a].max} - 1 + gap);
  }
}

void Propagator::revise_if(Id node, Id condition, Id then, Id otherwise) {
  if (are_disjoint(bounds_[node], bounds_[then])) narrow(condition, 0, 0);
  if (are_disjoint(bounds_[node], bounds_[otherwise])) narrow(condition, 1, 1);
  if (is_single(bounds_[condition])) {
    equate(node, bounds_[condition].min != 0 ? then : otherwise);
  } else {
    confine(node, joint_hull(bounds_[then], bounds_[otherwise]));
  }
}

template <class BoundsAt>
void Propagator::revise_element(Id node, Id index, std::size_t size, const BoundsAt& bounds_at) {
  std::size_t first = nearest_place(bounds_[index].min, size);
  std::size_t last = nearest_place(bounds_[index].max, size);
  const std::size_t before = last - first;
  while (first < last && are_disjoint(bounds_at(first), bounds_[node])) ++first;
  while (first < last && are_disjoint(bounds_at(last), bounds_[node])) --last;
  effort_ += (before - (last - first)) / 8;
  if (first > 0) at_least(index, static_cast<Value>(first));
  if (last + 1 < size) at_most(index, static_cast<Value>(last));
  if (last - first >= budget_.threshold(kMostPropagatedElements)) return;
  effort_ += (last - first) / 8;
  Range hull = bounds_at(first);
  for (std::size_t place = first + 1; place <= last; ++place) hull = joint_hull(hull, bounds_at(place));
  confine(node, hull);
}

void Propagator::revise_all_different(Id node, std::span<const Id> members) {
  members_.clear();
  for (const Id member : members) members_.push_back(bounds_[member]);
  if (!std::ranges::all_of(members_, is_overflow_safe)) return;
  effort_ += members.size() * std::bit_width(members.size()) / 2;
  const bool all_fixed = std::ranges::all_of(members_, is_single);
  if (!hall_.narrow(members_)) {
    narrow(node, 0, 0);
  } else if (all_fixed) {
    narrow(node, 1, 1);
  } else if (bounds_[node].min == 1) {
    for (std::size_t place = 0; place < members.size(); ++place) confine(members[place], members_[place]);
  }
}

}  // namespace stcsp::detail
