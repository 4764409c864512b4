#include "model/result_range.hpp"

#include "model/arithmetic.hpp"

namespace stcsp::detail {
namespace {

Range hull_of(std::span<const Range> ranges) {
  Range hull = ranges.empty() ? Range{} : ranges[0];
  for (const Range range : ranges) hull = joint_hull(hull, range);
  return hull;
}

}  // namespace

std::optional<Range> result_range(Op op, std::span<const Range> operands) {
  if (operands.empty()) return Range{0, 1};
  switch (op) {
    case Op::Negate:
      return exact_range(Op::Subtract, {}, operands[0]).in_64_bits();
    case Op::Abs:
      return range_of_abs(operands[0]).in_64_bits();
    case Op::Add:
    case Op::Min:
    case Op::Max:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Modulo: {
      std::optional<Range> result = operands[0];
      for (const Range operand : operands.subspan(1)) {
        if (result) result = exact_range(op, *result, operand).in_64_bits();
      }
      return result;
    }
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
