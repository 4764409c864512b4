// The property test's own picture of a model. The library sees only its text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace property {

using Int = std::int64_t;

// clang-format off
enum class Op {
  Number, Variable,
  Lookup,   // `cost[e]`, in the constant array
  Element,  // `cell[e]`, in the array of variables
  Or, And, Not, Eq, Ne, Lt, Le, Gt, Ge, Add, Subtract, Multiply, Divide, Remainder,
  At, Fby, First, Next, Abs, Negate, If, Min, Max,
  Shift,  // `next (a, number)`
  Prev,   // `prev (a, number, b)`, where b is a Number
  Power,  // `pow (a, number)`
  Call,   // `mix (a, b)`, a function that is `if a gt 0 then next b else a`
  Round,  // `round (a, number)`
  Implies,  // `(a -> b)`
  Cells,  // the whole array `cell`, which may be moved in time or picked by an `if`, and then compared
};

enum class Form {
  Less, AtMost, Equal, AtLeast, Greater, Differ, Implies, Until, Eventually, Bare, AllDifferent, Table,
  ResponseUntil,  // `p -> (a until q)`
};
// clang-format on

struct Expr {
  Op op = Op::Number;
  std::vector<Expr> operands;
  Int number = 0;  // a Number's value, a Variable's index or the time of an At
  int places = 0;  // by which a Number is scaled
};

struct Constraint {
  Form form = Form::Bare;
  std::vector<Expr> operands;
  std::vector<std::vector<Int>> rows;  // of a Table
  int places = 0;                      // by which the rows are scaled
};

struct Domain {
  Int min = 0;
  Int max = 0;
  int places = 0;  // by which the bounds, and the values in a Lasso, are scaled
};

struct Model {
  std::vector<Domain> domains;
  std::size_t cells = 0;   // this many leading variables form the array `cell`, and share a domain
  std::vector<Int> costs;  // the array `cost`
  std::vector<Constraint> constraints;
  int cost_places = 0;
  bool has_decimals = false;  // if it has none, the evaluator need not look for them
};

// The streams that run through the rows once, and then for ever through those from `loop_start`.
struct Lasso {
  std::vector<std::vector<Int>> rows;
  std::size_t loop_start = 0;
};

inline Expr number(Int value) { return {Op::Number, {}, value}; }
inline Expr decimal(Int scaled, int places) { return {Op::Number, {}, scaled, places}; }
inline Expr variable(std::size_t index) { return {Op::Variable, {}, static_cast<Int>(index)}; }

inline Expr unary(Op op, Expr operand) {
  Expr result{op};
  result.operands.push_back(std::move(operand));
  return result;
}

inline Expr binary(Op op, Expr left, Expr right) {
  Expr result = unary(op, std::move(left));
  result.operands.push_back(std::move(right));
  return result;
}

inline Expr choice(Expr condition, Expr yes, Expr no) {
  Expr result = binary(Op::If, std::move(condition), std::move(yes));
  result.operands.push_back(std::move(no));
  return result;
}

inline Expr at(Expr operand, Int time) {
  Expr result = unary(Op::At, std::move(operand));
  result.number = time;
  return result;
}

inline Expr next(Expr operand) { return unary(Op::Next, std::move(operand)); }
inline Expr first(Expr operand) { return unary(Op::First, std::move(operand)); }
inline Expr equals(Expr left, Int value) { return binary(Op::Eq, std::move(left), number(value)); }

// Calls `visit` on each expression of a model, outermost first. `M` may be const.
template <typename M, typename Visit>
void for_each_expr(M& model, Visit visit) {
  const auto descend = [&](const auto& self, auto& expr) -> void {
    visit(expr);
    for (auto& operand : expr.operands) self(self, operand);
  };
  for (auto& constraint : model.constraints) {
    for (auto& operand : constraint.operands) descend(descend, operand);
  }
}

// The declarations on the first line, then a line for each constraint, with no needless parentheses.
std::string to_text(const Model& model);
std::string to_text(const Model& model, const Expr& expr);
std::string to_text(const Lasso& lasso);

// Whether interval arithmetic keeps every expression within 64 bits, so that the library must take the model.
// It knows nothing of decimals.
bool fits_64_bits(const Model& model);

}  // namespace property
