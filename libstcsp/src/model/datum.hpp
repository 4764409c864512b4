// The value of an operator at one time, which may be undefined.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdlib>
#include <span>

#include "model/arithmetic.hpp"

namespace stcsp::detail {

// A value of an expression at one time.
struct Datum {
  // An unknown value comes from one that is unobserved or out of range. All that reads it is unknown too.
  enum class State : std::uint8_t { Defined, Undefined, Unknown };

  Value value = 0;
  State state = State::Defined;

  [[nodiscard]] bool is_true() const { return state == State::Defined && value != 0; }
  [[nodiscard]] bool is_unknown() const { return state == State::Unknown; }
  friend bool operator==(const Datum&, const Datum&) = default;
};

inline constexpr Datum kUndefinedDatum{0, Datum::State::Undefined};

inline Datum connective(bool deciding_truth, std::span<const Datum> operands) {
  Datum result{deciding_truth ? 0 : 1};
  for (const Datum& operand : operands) {
    if (operand.state == Datum::State::Undefined) {
      result = kUndefinedDatum;
    } else if (operand.is_true() == deciding_truth) {
      return {deciding_truth ? 1 : 0};
    }
  }
  return result;
}

// `op` is no stream and does not move in time, and `value` is as in ExprNode. For a table, `is_row()` tells whether it
// has the operands.
template <class IsRow>
Datum apply_pointwise(const ModelData& model, Op op, Value value, std::span<const Datum> operands,
                      const IsRow& is_row) {
  if (op == Op::Constant) return {value};
  Datum::State worst = Datum::State::Defined;
  for (const Datum& operand : operands) worst = std::max(worst, operand.state);
  if (worst == Datum::State::Unknown) return {0, worst};
  if (op == Op::And || op == Op::Or) return connective(op == Op::Or, operands);
  const Datum first = operands.empty() ? Datum() : operands[0];
  if (op == Op::Truth) return {first.is_true() ? 1 : 0};
  if (first.state == Datum::State::Undefined) return first;
  const auto place = static_cast<std::size_t>(first.value);
  if (op == Op::If) return operands[first.is_true() ? 1 : 2];
  if (op == Op::Select) return place < operands.size() - 1 ? operands[1 + place] : kUndefinedDatum;
  if (worst == Datum::State::Undefined) return kUndefinedDatum;
  switch (op) {
    case Op::Negate:
      return {-first.value};
    case Op::Abs:
      return {std::abs(first.value)};
    case Op::Not:
      return {first.is_true() ? 0 : 1};
    case Op::Element: {
      const std::vector<Value>& array = model.arrays[static_cast<std::size_t>(value)];
      return place < array.size() ? Datum{array[place]} : kUndefinedDatum;
    }
    case Op::Table:
      return {is_row() ? 1 : 0};
    case Op::AllDifferent:
    case Op::Predicate: {
      boost::container::small_vector<Value, 16> values;
      for (const Datum& operand : operands) values.push_back(operand.value);
      if (op == Op::Predicate)
        return {model.predicates[static_cast<std::size_t>(value)].call({values.data(), values.size()})};
      std::sort(values.begin(), values.end());
      return {std::adjacent_find(values.begin(), values.end()) == values.end() ? 1 : 0};
    }
    default:
      break;
  }
  // A part of a sum may wrap, though the whole fits.
  Value result = first.value;
  for (const Datum& operand : operands.subspan(1)) {
    const std::optional<ExactValue> exact = exact_value(op, result, operand.value);
    if (!exact) return kUndefinedDatum;
    result = static_cast<Value>(*exact);
  }
  return {result};
}

}  // namespace stcsp::detail
