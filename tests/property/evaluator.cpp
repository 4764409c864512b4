#include "evaluator.hpp"

#include <algorithm>
#include <stdexcept>
#include <vector>

namespace property {
namespace {

// How much later than the variables an expression may start to repeat: only `fby` and `prev` look back.
std::size_t delay(const Expr& expr) {
  std::size_t most = 0;
  for (const Expr& operand : expr.operands) most = std::max(most, delay(operand));
  return most + (expr.op == Op::Fby ? 1 : expr.op == Op::Prev ? expr.number : 0);
}

std::optional<Int> apply(Op op, Int a, Int b) {
  // clang-format off
  switch (op) {
    case Op::Not: return a == 0;
    case Op::Abs: return a < 0 ? -a : a;
    case Op::Negate: return -a;
    case Op::Eq: return a == b;
    case Op::Ne: return a != b;
    case Op::Lt: return a < b;
    case Op::Le: return a <= b;
    case Op::Gt: return a > b;
    case Op::Ge: return a >= b;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return b == 0 ? std::nullopt : std::optional(a / b);
    case Op::Remainder: return b == 0 ? std::nullopt : std::optional(a % b);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    default: throw std::logic_error("not a pointwise operator");
  }
  // clang-format on
}

bool compares(Form form, Int a, Int b) {
  // clang-format off
  switch (form) {
    case Form::Less: return a < b;
    case Form::AtMost: return a <= b;
    case Form::Equal: return a == b;
    case Form::AtLeast: return a >= b;
    case Form::Greater: return a > b;
    case Form::Differ: return a != b;
    default: throw std::logic_error("not a comparison");
  }
  // clang-format on
}

}  // namespace

Int Evaluator::read(std::size_t index, std::size_t time) {
  furthest_read = std::max(furthest_read, time * model_.domains.size() + index);
  const std::size_t start = lasso_.loop_start;
  if (time >= lasso_.rows.size()) time = start + (time - start) % (lasso_.rows.size() - start);
  return lasso_.rows[time][index];
}

// One side that decides `and` or `or` hides an undefined value on the other.
std::optional<Int> Evaluator::logical(const Expr& expr, std::size_t time) {
  const bool decisive = expr.op == Op::Or;
  const std::optional<Int> left = value(expr.operands[0], time);
  if (left && (*left != 0) == decisive) return decisive;
  const std::optional<Int> right = value(expr.operands[1], time);
  if (right && (*right != 0) == decisive) return decisive;
  if (left && right) return !decisive;
  return std::nullopt;
}

std::optional<Int> Evaluator::value(const Expr& expr, std::size_t time) {
  ++work;
  const std::vector<Expr>& operands = expr.operands;
  // clang-format off
  switch (expr.op) {
    case Op::Number: return expr.number;
    case Op::Variable: return read(expr.number, time);
    case Op::First: return value(operands[0], 0);
    case Op::Next: return value(operands[0], time + 1);
    case Op::At: return value(operands[0], expr.number);
    case Op::Fby: return time == 0 ? value(operands[0], 0) : value(operands[1], time - 1);
    case Op::Shift: return value(operands[0], time + expr.number);
    case Op::Prev: return static_cast<Int>(time) < expr.number ? operands[1].number
                                                               : value(operands[0], time - expr.number);
    case Op::And:
    case Op::Or: return logical(expr, time);
    default: break;
  }
  // clang-format on
  const std::optional<Int> a = value(operands[0], time);
  if (!a) return std::nullopt;
  if (expr.op == Op::If) return value(operands[*a != 0 ? 1 : 2], time);
  if (expr.op == Op::Call) return *a > 0 ? value(operands[1], time + 1) : a;
  if (expr.op == Op::Power) {
    Int product = 1;
    for (Int factors = 0; factors < expr.number; ++factors) product *= *a;
    return product;
  }
  if (expr.op == Op::Lookup || expr.op == Op::Element) {
    const std::size_t size = expr.op == Op::Lookup ? model_.costs.size() : model_.cells;
    if (*a < 0 || *a >= static_cast<Int>(size)) return std::nullopt;
    return expr.op == Op::Lookup ? model_.costs[*a] : read(*a, time);
  }
  const std::optional<Int> b = operands.size() == 2 ? value(operands[1], time) : a;
  return b ? apply(expr.op, *a, *b) : std::nullopt;
}

bool Evaluator::holds_at(const Constraint& constraint, std::size_t time) {
  const std::vector<Expr>& operands = constraint.operands;
  if (constraint.form == Form::Bare) return is_true(operands[0], time);
  if (constraint.form == Form::Implies) return value(operands[0], time) == 0 || is_true(operands[1], time);
  if (constraint.form != Form::Table && constraint.form != Form::AllDifferent) {
    const std::optional<Int> left = value(operands[0], time);
    const std::optional<Int> right = value(operands[1], time);
    return left && right && compares(constraint.form, *left, *right);
  }
  std::vector<Int> row;
  for (const Expr& operand : operands) {
    const std::optional<Int> cell = value(operand, time);
    if (!cell) return false;
    row.push_back(*cell);
  }
  if (constraint.form == Form::Table) return std::ranges::find(constraint.rows, row) != constraint.rows.end();
  return std::ranges::all_of(row, [&](Int cell) { return std::ranges::count(row, cell) == 1; });
}

// From this time on, a constraint's operands only repeat values that they had before.
std::size_t Evaluator::horizon(const Constraint& constraint) const {
  std::size_t most = 0;
  for (const Expr& operand : constraint.operands) most = std::max(most, delay(operand));
  return lasso_.rows.size() + most;
}

std::optional<std::size_t> Evaluator::met_at(const Constraint& until) {
  for (std::size_t time = 0, end = horizon(until); time < end; ++time) {
    if (is_true(until.operands.back(), time)) return time;
    if (until.form == Form::Until && !is_true(until.operands[0], time)) break;
  }
  return std::nullopt;
}

bool Evaluator::is_solution() {
  for (const std::vector<Int>& row : lasso_.rows) {
    for (std::size_t index = 0; index < row.size(); ++index) {
      if (row[index] < model_.domains[index].min || row[index] > model_.domains[index].max) return false;
    }
  }
  return std::ranges::all_of(model_.constraints, [&](const Constraint& constraint) {
    if (is_until(constraint)) return met_at(constraint).has_value();
    for (std::size_t time = horizon(constraint); time-- > 0;) {
      if (!holds_at(constraint, time)) return false;
    }
    return true;
  });
}

std::optional<std::size_t> Evaluator::goal_time() {
  std::optional<std::size_t> last;
  for (const Constraint& constraint : model_.constraints) {
    if (is_until(constraint)) last = std::max(last, met_at(constraint));
  }
  return last;
}

}  // namespace property
