#include "stcsp/expr.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>
#include <utility>

#include "model/build/expr_tree.hpp"
#include "model/decimals.hpp"
#include "model/model_limits.hpp"
#include "model/operators.hpp"
#include "model/powers.hpp"
#include "model/words.hpp"
#include "stcsp/error.hpp"

namespace stcsp {

using detail::ExprTree;
using detail::Op;

namespace {

std::uint8_t result_places(const ExprTree& tree, unsigned given) {
  if (const Variable* variable = std::get_if<Variable>(&tree.payload)) return detail::checked_places(variable->places);
  if (std::holds_alternative<ExprTree::Rounding>(tree.payload)) return detail::checked_places(tree.value);
  if (tree.op == Op::Constant || tree.op == Op::Element || tree.op == Op::Predicate)
    return detail::checked_places(given);
  if (detail::gives_truth(tree.op)) return 0;
  unsigned places = 0;
  for (const Expr& operand : std::span(tree.operands).subspan(tree.op == Op::If || tree.op == Op::Select ? 1 : 0)) {
    places = tree.op == Op::Multiply ? places + places_of(operand) : std::max(places, places_of(operand));
  }
  return static_cast<std::uint8_t>(std::min(places, detail::kMaxPlaces));  // posting refuses more
}

}  // namespace

unsigned places_of(const Expr& a) { return ExprTree::of(a) ? ExprTree::of(a)->places : 0; }

// Frees through a list, since a chain of 100,000 operators would overflow the stack if each freed its own operands.
ExprTree::~ExprTree() {
  std::shared_ptr<ExprTree> doomed;
  const auto release = [&doomed](std::vector<Expr>& exprs) {
    for (Expr& expr : exprs) {
      std::shared_ptr<ExprTree> tree = std::move(expr.tree_);
      if (!is_sole_owner(tree)) continue;
      tree->next_to_free = std::move(doomed);
      doomed = std::move(tree);
    }
  };
  release(operands);
  while (doomed) {
    const std::shared_ptr<ExprTree> tree = std::move(doomed);
    doomed = std::move(tree->next_to_free);
    release(tree->operands);
  }
}

Expr ExprTree::make(Op op, std::vector<Expr> operands, Value value, Payload payload, unsigned places) {
  Expr expr;
  expr.tree_ = std::make_shared<ExprTree>();
  expr.tree_->op = op;
  expr.tree_->value = value;
  expr.tree_->operands = std::move(operands);
  expr.tree_->payload = std::move(payload);
  expr.tree_->places = result_places(*expr.tree_, places);
  return expr;
}

Expr::Expr(Decimal value)
    : Expr(value.places == 0 ? Expr(value.scaled) : ExprTree::make(Op::Constant, {}, value.scaled, {}, value.places)) {}

Decimal decimal(std::string_view text) {
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  const std::size_t point = digits.find('.');
  const auto has_digit = [&](std::size_t at) { return at < digits.size() && detail::is_digit(digits[at]); };
  const bool well_formed =
      has_digit(text.starts_with('-') ? 1 : 0) && (point == std::string::npos || has_digit(point + 1));
  Decimal number;
  if (point != std::string::npos)
    number.places = detail::checked_places(std::ssize(digits.erase(point, 1)) - static_cast<Value>(point));
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number.scaled);
  if (!well_formed || end != digits.data() + digits.size()) {
    throw InputError(detail::in_quotes(text) + " is not a number like '3' or '-1.50'");
  }
  if (error != std::errc()) throw InputError(detail::in_quotes(text) + " does not fit in 64 signed bits");
  return number;
}

void Expr::check_unsigned(std::uint64_t value) {
  if (value <= static_cast<std::uint64_t>(std::numeric_limits<Value>::max())) return;
  throw InputError(std::to_string(value) + " does not fit in 64 signed bits");
}

namespace {

// Moves its arguments, which a braced list would copy.
template <typename... Exprs>
std::vector<Expr> list_of(Exprs&... exprs) {
  std::vector<Expr> list;
  list.reserve(sizeof...(exprs));
  (list.push_back(std::move(exprs)), ...);
  return list;
}

}  // namespace

Expr operator-(Expr a) { return ExprTree::make(Op::Negate, list_of(a)); }
Expr operator+(Expr a, Expr b) { return sum(list_of(a, b)); }
Expr operator-(Expr a, Expr b) { return ExprTree::make(Op::Subtract, list_of(a, b)); }
Expr operator*(Expr a, Expr b) { return ExprTree::make(Op::Multiply, list_of(a, b)); }
Expr operator/(Expr a, Expr b) { return ExprTree::make(Op::Divide, list_of(a, b)); }
Expr operator%(Expr a, Expr b) { return ExprTree::make(Op::Modulo, list_of(a, b)); }
Expr abs(Expr a) { return ExprTree::make(Op::Abs, list_of(a)); }
Expr min(Expr a, Expr b) { return min(list_of(a, b)); }
Expr max(Expr a, Expr b) { return max(list_of(a, b)); }

Expr power(Expr a, Value exponent) {
  detail::check_exponent(exponent);
  const Expr base = std::move(a);
  return detail::expand_power(base, exponent,
                              [](Op op, Expr left, Expr right) { return ExprTree::make(op, list_of(left, right)); });
}

Expr round(Expr a, Value places) {
  return ExprTree::make(Op::Constant, list_of(a), detail::checked_places(places), ExprTree::Rounding{});
}

Expr operator==(Expr a, Expr b) { return ExprTree::make(Op::Eq, list_of(a, b)); }
Expr operator!=(Expr a, Expr b) { return ExprTree::make(Op::Ne, list_of(a, b)); }
Expr operator<(Expr a, Expr b) { return ExprTree::make(Op::Lt, list_of(a, b)); }
Expr operator<=(Expr a, Expr b) { return ExprTree::make(Op::Le, list_of(a, b)); }
Expr operator>(Expr a, Expr b) { return ExprTree::make(Op::Gt, list_of(a, b)); }
Expr operator>=(Expr a, Expr b) { return ExprTree::make(Op::Ge, list_of(a, b)); }
Expr operator!(Expr a) { return ExprTree::make(Op::Not, list_of(a)); }
Expr operator&&(Expr a, Expr b) { return all(list_of(a, b)); }
Expr operator||(Expr a, Expr b) { return any(list_of(a, b)); }
Expr implies(Expr a, Expr b) { return !std::move(a) || std::move(b); }
Expr if_then_else(Expr condition, Expr a, Expr b) { return ExprTree::make(Op::If, list_of(condition, a, b)); }

Expr first(Expr a) { return ExprTree::make(Op::First, list_of(a)); }
Expr next(Expr a) { return ExprTree::make(Op::Next, list_of(a)); }
Expr fby(Expr a, Expr b) { return ExprTree::make(Op::Fby, list_of(a, b)); }
Expr at(Expr a, Value time) { return ExprTree::make(Op::At, list_of(a), time); }

Expr next(Expr a, Value steps) {
  detail::check_shift(steps);
  for (; steps > 0; --steps) a = next(std::move(a));
  return a;
}

Expr prev(Expr a, Value steps, Value initial) { return prev(std::move(a), steps, Decimal{initial}); }

Expr prev(Expr a, Value steps, Decimal initial) {
  detail::check_shift(steps);
  for (; steps > 0; --steps) a = fby(initial, std::move(a));
  return a;
}

Expr sum(std::vector<Expr> terms) { return ExprTree::make(Op::Add, std::move(terms)); }
Expr all(std::vector<Expr> terms) { return ExprTree::make(Op::And, std::move(terms)); }
Expr any(std::vector<Expr> terms) { return ExprTree::make(Op::Or, std::move(terms)); }
Expr min(std::vector<Expr> terms) { return ExprTree::make(Op::Min, std::move(terms)); }
Expr max(std::vector<Expr> terms) { return ExprTree::make(Op::Max, std::move(terms)); }
Expr alldifferent(std::vector<Expr> terms) { return ExprTree::make(Op::AllDifferent, std::move(terms)); }

Expr element(std::vector<Expr> array, Expr index) {
  if (std::none_of(array.begin(), array.end(), [](const Expr& entry) { return ExprTree::of(entry) != nullptr; })) {
    std::vector<Value> values(array.size());
    std::transform(array.begin(), array.end(), values.begin(), ExprTree::constant_of);
    return element(values, std::move(index));
  }
  array.insert(array.begin(), std::move(index));
  return ExprTree::make(Op::Select, std::move(array));
}

Expr element(std::span<const Value> array, Expr index, unsigned places) {
  return ExprTree::make(Op::Element, list_of(index), 0, std::vector<Value>(array.begin(), array.end()), places);
}

Expr table(std::vector<Expr> columns, const std::vector<std::vector<Value>>& rows, unsigned places) {
  if (columns.empty()) throw InputError("a table needs at least one column");
  detail::TableRows flat{.arity = columns.size(), .cells = {}, .places = detail::checked_places(places)};
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row].size() != columns.size()) {
      throw InputError("the row at index " + std::to_string(row) + " has " + detail::counted(rows[row].size(), "cell") +
                       ", but the table has " + detail::counted(columns.size(), "column"));
    }
    flat.cells.insert(flat.cells.end(), rows[row].begin(), rows[row].end());
  }
  return ExprTree::make(Op::Table, std::move(columns), 0, std::move(flat));
}

Expr predicate(std::vector<Expr> operands, std::function<bool(std::span<const Value>)> accepts) {
  if (operands.empty()) throw InputError("a predicate needs at least one operand");
  if (!accepts) throw InputError("a predicate needs a function");
  return ExprTree::make(Op::Predicate, std::move(operands), 0, detail::HostFunction{std::move(accepts)});
}

Expr function(std::vector<Expr> operands, Range range, std::function<Value(std::span<const Value>)> callback,
              unsigned places) {
  if (operands.empty()) throw InputError("a function needs at least one operand");
  if (!callback) throw InputError("a function needs a callback");
  if (range.min > range.max) throw InputError("the range of a function is empty; the lower bound comes first");
  auto checked = [range, callback = std::move(callback)](std::span<const Value> values) {
    const Value result = callback(values);
    if (range.contains(result)) return result;
    std::string arguments;
    for (const Value value : values) arguments.append(arguments.empty() ? "" : ", ").append(std::to_string(value));
    throw InputError("a function gave " + std::to_string(result) + " for (" + arguments + "), outside its range [" +
                     std::to_string(range.min) + ", " + std::to_string(range.max) + "]");
  };
  return ExprTree::make(Op::Predicate, std::move(operands), 0, detail::HostFunction{std::move(checked), range}, places);
}

Until until(Expr holds, Expr goal) { return {std::move(holds), std::move(goal)}; }
Until eventually(Expr goal) { return {1, std::move(goal)}; }
RecurringGoal always_eventually(Expr goal) { return {std::move(goal), std::nullopt}; }
RecurringGoal leads_to(Expr trigger, Expr goal) { return {std::move(goal), std::move(trigger)}; }
RecurringGoal leads_to(Expr trigger, Until response) {
  return {std::move(response.goal), std::move(trigger), std::move(response.holds)};
}
LastingGoal eventually_always(Expr goal) { return {std::move(goal)}; }

}  // namespace stcsp
