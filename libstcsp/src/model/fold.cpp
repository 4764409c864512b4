#include "model/fold.hpp"

#include <algorithm>

#include "model/arithmetic.hpp"

namespace stcsp::detail {
namespace {

std::optional<Value> fold_pair(Op op, Value a, Value b) {
  const std::optional<ExactValue> value = exact_value(op, a, b);
  return value && fits_64_bits(*value) ? std::optional(static_cast<Value>(*value)) : std::nullopt;
}

std::optional<Value> fold_constants(Op op, std::span<const Folded> operands) {
  std::optional<Value> result = operands[0].value;
  switch (op) {
    case Op::Not:
      return *result == 0;
    case Op::Truth:
      return *result != 0;
    case Op::Negate:
      return fold_pair(Op::Subtract, 0, *result);
    case Op::Abs:
      return *result < 0 ? fold_pair(Op::Subtract, 0, *result) : result;
    case Op::First:
    case Op::Next:
    case Op::At:
      return result;
    case Op::Element:
    case Op::Table:
    case Op::AllDifferent:
    case Op::Predicate:
      return std::nullopt;
    default:
      for (const Folded& operand : operands.subspan(1)) {
        if (result) result = fold_pair(op, *result, operand.value);
      }
      return result;
  }
}

std::optional<Folded> fold_connective(bool deciding_truth, std::span<const Folded> operands) {
  bool open = false;
  for (const Folded& operand : operands) {
    if (operand.is_constant() && (operand.value != 0) == deciding_truth) return Folded{deciding_truth};
    open = open || !operand.is_constant();
  }
  return open ? std::nullopt : std::optional(Folded{!deciding_truth});
}

}  // namespace

std::optional<Folded> fold(Op op, std::span<const Folded> operands) {
  if (op == Op::And || op == Op::Or) return fold_connective(op == Op::Or, operands);
  if (operands.empty()) return Folded{op == Op::AllDifferent};
  if (operands.size() == 1 && (op == Op::Add || op == Op::Min || op == Op::Max)) return operands[0];
  if (!operands[0].is_constant()) return std::nullopt;
  const Value first = operands[0].value;
  if (op == Op::If) return operands[first != 0 ? 1 : 2];
  if (op == Op::Select) {
    if (first < 0 || first >= std::ssize(operands) - 1) return std::nullopt;
    return operands[static_cast<std::size_t>(first) + 1];
  }
  if (!std::all_of(operands.begin(), operands.end(), [](const Folded& term) { return term.is_constant(); })) {
    return std::nullopt;
  }
  const std::optional<Value> value = fold_constants(op, operands);
  return value ? std::optional(Folded{*value}) : std::nullopt;
}

}  // namespace stcsp::detail
