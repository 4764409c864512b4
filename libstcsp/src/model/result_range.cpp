#include "model/result_range.hpp"

#include <algorithm>
#include <limits>

namespace stcsp::detail {
namespace {

using WideValue = __int128_t;

std::optional<Range> narrowed(WideValue min, WideValue max) {
  if (min < std::numeric_limits<Value>::min() || max > std::numeric_limits<Value>::max()) return std::nullopt;
  return Range{static_cast<Value>(min), static_cast<Value>(max)};
}

Range hull_of(std::span<const Range> ranges) {
  Range hull = ranges.empty() ? Range{} : ranges[0];
  for (const Range range : ranges) hull = {std::min(hull.min, range.min), std::max(hull.max, range.max)};
  return hull;
}

std::optional<Range> range_of_sum(std::span<const Range> terms) {
  std::optional<Range> sum = Range{};
  for (const Range term : terms) {
    if (sum) sum = narrowed(WideValue{sum->min} + term.min, WideValue{sum->max} + term.max);
  }
  return sum;
}

std::optional<Range> range_of_product(Range a, Range b) {
  const auto [min, max] = std::minmax(
      {WideValue{a.min} * b.min, WideValue{a.min} * b.max, WideValue{a.max} * b.min, WideValue{a.max} * b.max});
  return narrowed(min, max);
}

// A quotient is extreme where the divisor is at a bound or next to zero.
std::optional<Range> range_of_quotient(Range a, Range b) {
  if (b == Range{}) return Range{};
  WideValue min = std::numeric_limits<Value>::max();
  WideValue max = std::numeric_limits<Value>::min();
  for (const Value divisor : {b.min, b.max, Value{-1}, Value{1}}) {
    if (divisor == 0 || !b.contains(divisor)) continue;
    min = std::min({min, WideValue{a.min} / divisor, WideValue{a.max} / divisor});
    max = std::max({max, WideValue{a.min} / divisor, WideValue{a.max} / divisor});
  }
  return narrowed(min, max);
}

std::optional<Range> range_of_remainder(Range a, Range b) {
  const WideValue largest = std::max({-WideValue{b.min}, WideValue{b.max}, WideValue{1}}) - 1;
  return narrowed(std::clamp<WideValue>(a.min, -largest, 0), std::clamp<WideValue>(a.max, 0, largest));
}

Range range_of_extreme(Op op, std::span<const Range> operands) {
  const auto pick = [op](Value a, Value b) { return op == Op::Min ? std::min(a, b) : std::max(a, b); };
  Range result = operands[0];
  for (const Range range : operands) result = {pick(result.min, range.min), pick(result.max, range.max)};
  return result;
}

}  // namespace

std::optional<Range> result_range(Op op, std::span<const Range> operands) {
  if (operands.empty()) return Range{0, 1};
  const Range a = operands.front();
  const Range b = operands.back();
  switch (op) {
    case Op::Negate:
      return narrowed(-WideValue{a.max}, -WideValue{a.min});
    case Op::Abs:
      return narrowed(std::max({WideValue{0}, WideValue{a.min}, -WideValue{a.max}}),
                      std::max(-WideValue{a.min}, WideValue{a.max}));
    case Op::Add:
      return range_of_sum(operands);
    case Op::Min:
    case Op::Max:
      return range_of_extreme(op, operands);
    case Op::Subtract:
      return narrowed(WideValue{a.min} - b.max, WideValue{a.max} - b.min);
    case Op::Multiply:
      return range_of_product(a, b);
    case Op::Divide:
      return range_of_quotient(a, b);
    case Op::Modulo:
      return range_of_remainder(a, b);
    case Op::If:
    case Op::Select:
      return hull_of(operands.subspan(1));
    case Op::First:
    case Op::Next:
    case Op::Fby:
    case Op::At:
      return hull_of(operands);
    default:
      return Range{0, 1};
  }
}

}  // namespace stcsp::detail
