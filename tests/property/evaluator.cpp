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

bool is_comparison(Op op) { return op >= Op::Eq && op <= Op::Ge; }

bool is_array(const Expr& expr) {
  return expr.op == Op::Cells || (!is_comparison(expr.op) && std::ranges::any_of(expr.operands, is_array));
}

std::optional<Fraction> apply(Op op, Fraction a, Fraction b) {
  // clang-format off
  switch (op) {
    case Op::Not: return a == 0;
    case Op::Abs: return a < 0 ? 0 - a : a;
    case Op::Negate: return 0 - a;
    case Op::Eq: return a == b;
    case Op::Ne: return a != b;
    case Op::Lt: return a < b;
    case Op::Le: return a <= b;
    case Op::Gt: return a > b;
    case Op::Ge: return a >= b;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return b == 0 ? std::nullopt : std::optional<Fraction>(a.above / b.above);
    case Op::Remainder: return b == 0 ? std::nullopt : std::optional<Fraction>(a.above % b.above);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    default: throw std::logic_error("not a pointwise operator");
  }
  // clang-format on
}

}  // namespace

std::optional<Int> places_of(const Model& model, const Expr& expr) {
  if (expr.op == Op::Number) return expr.places;
  if (expr.op == Op::Variable) return model.domains[expr.number].places;
  if (expr.op == Op::Element || expr.op == Op::Cells) return model.domains[0].places;
  if (expr.op == Op::Lookup) return model.cost_places;
  if (expr.op == Op::Round) return expr.number;
  if ((expr.op >= Op::Or && expr.op <= Op::Ge) || expr.op == Op::Implies) return 0;
  Int places = 0;
  for (std::size_t index = expr.op == Op::If ? 1 : 0; index < expr.operands.size(); ++index) {
    const std::optional<Int> part = places_of(model, expr.operands[index]);
    if (!part) return std::nullopt;
    places = expr.op == Op::Multiply ? places + *part : std::max(places, *part);
  }
  if (expr.op == Op::Divide && places != 0) return std::nullopt;
  return expr.op == Op::Power ? places * expr.number : places;
}

Fraction Evaluator::read(std::size_t index, std::size_t time) {
  furthest_read = std::max(furthest_read, time * model_.domains.size() + index);
  const std::size_t start = lasso_.loop_start;
  if (time >= lasso_.rows.size()) time = start + (time - start) % (lasso_.rows.size() - start);
  return unscaled(lasso_.rows[time][index], model_.domains[index].places);
}

// One side that decides `and`, `or` or `->` hides an undefined value on the other.
std::optional<Fraction> Evaluator::logical(const Expr& expr, std::size_t time) {
  const bool decisive = expr.op != Op::And;
  const std::optional<Fraction> left = exact(expr.operands[0], time);
  if (left && (*left != 0) == (expr.op == Op::Or)) return decisive;
  const std::optional<Fraction> right = exact(expr.operands[1], time);
  if (right && (*right != 0) == decisive) return decisive;
  if (left && right) return !decisive;
  return std::nullopt;
}

// Of arrays, it is the `and` over their elements, or for `ne` the `or`.
std::optional<Fraction> Evaluator::compare(Op op, const std::vector<Expr>& sides, std::size_t time) {
  const auto once = [&]() -> std::optional<Fraction> {
    const std::optional<Fraction> a = exact(sides[0], time);
    const std::optional<Fraction> b = a ? exact(sides[1], time) : a;
    return a && b ? apply(op, *a, *b) : std::nullopt;
  };
  if (model_.cells == 0 || std::ranges::none_of(sides, is_array)) return once();
  const std::size_t outer = cell_;
  const Fraction decisive = op == Op::Ne;
  std::optional<Fraction> whole = 1 - decisive;
  for (cell_ = 0; cell_ < model_.cells && whole != decisive; ++cell_) {
    const std::optional<Fraction> part = once();
    if (!part || part == decisive) whole = part;
  }
  cell_ = outer;
  return whole;
}

std::optional<Int> Evaluator::value(const Expr& expr, std::size_t time) {
  const std::optional<Fraction> result = exact(expr, time);
  if (result && result->below != 1) throw std::logic_error("not a whole number");
  return result ? std::optional(result->above) : std::nullopt;
}

std::optional<Fraction> Evaluator::exact(const Expr& expr, std::size_t time) {
  ++work;
  const std::vector<Expr>& operands = expr.operands;
  // clang-format off
  switch (expr.op) {
    case Op::Number: return unscaled(expr.number, expr.places);
    case Op::Variable: return read(expr.number, time);
    case Op::Cells: return read(cell_, time);
    case Op::First: return exact(operands[0], 0);
    case Op::Next: return exact(operands[0], time + 1);
    case Op::At: return exact(operands[0], expr.number);
    case Op::Fby: return time == 0 ? exact(operands[0], 0) : exact(operands[1], time - 1);
    case Op::Shift: return exact(operands[0], time + expr.number);
    case Op::Prev: return static_cast<Int>(time) < expr.number ? exact(operands[1], 0)
                                                               : exact(operands[0], time - expr.number);
    case Op::And:
    case Op::Or:
    case Op::Implies: return logical(expr, time);
    default: break;
  }
  // clang-format on
  if (is_comparison(expr.op)) return compare(expr.op, operands, time);
  const std::optional<Fraction> a = exact(operands[0], time);
  if (!a) return std::nullopt;
  if (expr.op == Op::If) return exact(operands[*a != 0 ? 1 : 2], time);
  if (expr.op == Op::Call) return *a > 0 ? exact(operands[1], time + 1) : a;
  if (expr.op == Op::Round) return rounded(*a, expr.number);
  if (expr.op == Op::Power) {
    Fraction product = 1;
    for (Int factors = 0; factors < expr.number; ++factors) product = product * *a;
    return product;
  }
  if (expr.op == Op::Lookup || expr.op == Op::Element) {
    const std::size_t size = expr.op == Op::Lookup ? model_.costs.size() : model_.cells;
    if (*a < 0 || *a >= static_cast<Int>(size)) return std::nullopt;
    return expr.op == Op::Lookup ? unscaled(model_.costs[a->above], model_.cost_places) : read(a->above, time);
  }
  const std::optional<Fraction> b = operands.size() == 2 ? exact(operands[1], time) : a;
  if (!b) return std::nullopt;
  if (expr.op == Op::Divide && model_.has_decimals && *b != 0 && !places_of(model_, expr)) return *a / *b;
  return apply(expr.op, *a, *b);
}

// Whether `a until q` holds from this time on.
bool Evaluator::responds(const Constraint& constraint, std::size_t time) {
  for (const std::size_t end = time + horizon(constraint); time < end; ++time) {
    if (is_true(constraint.operands[2], time)) return true;
    if (!is_true(constraint.operands[1], time)) break;
  }
  return false;
}

bool Evaluator::holds_at(const Constraint& constraint, std::size_t time) {
  const std::vector<Expr>& operands = constraint.operands;
  if (constraint.form == Form::Bare) return is_true(operands[0], time);
  if (constraint.form == Form::Implies) return exact(operands[0], time) == Fraction() || is_true(operands[1], time);
  if (constraint.form == Form::ResponseUntil) return !is_true(operands[0], time) || responds(constraint, time);
  if (constraint.form <= Form::Differ) {
    constexpr Op kComparisons[] = {Op::Lt, Op::Le, Op::Eq, Op::Ge, Op::Gt, Op::Ne};
    return compare(kComparisons[static_cast<int>(constraint.form)], operands, time) == Fraction(1);
  }
  std::vector<Fraction> row;
  for (const Expr& operand : operands) {
    const std::optional<Fraction> cell = exact(operand, time);
    if (!cell) return false;
    row.push_back(*cell);
  }
  if (constraint.form == Form::Table) {
    const auto listed = [&](Int cell) { return unscaled(cell, constraint.places); };
    return std::ranges::any_of(
        constraint.rows, [&](const std::vector<Int>& other) { return std::ranges::equal(other, row, {}, listed); });
  }
  return std::ranges::all_of(row, [&](Fraction cell) { return std::ranges::count(row, cell) == 1; });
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
