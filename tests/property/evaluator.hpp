// The meaning of a model, read straight from the language's definition. It shares no code with the library.
#pragma once

#include <cstddef>
#include <optional>

#include "fraction.hpp"
#include "syntax.hpp"

namespace property {

// Gives expressions their values on one lasso. The model must fit 64 bits.
class Evaluator {
 public:
  Evaluator(const Model& model, const Lasso& lasso) : model_(model), lasso_(lasso) {}

  // None for undefined.
  std::optional<Fraction> exact(const Expr& expr, std::size_t time);
  // For an expression whose values are whole.
  std::optional<Int> value(const Expr& expr, std::size_t time);
  bool is_true(const Expr& expr, std::size_t time) { return exact(expr, time).value_or(0) != 0; }
  // For a constraint that is no `until`.
  bool holds_at(const Constraint& constraint, std::size_t time);
  // When an `until` is met; none if it does not hold.
  std::optional<std::size_t> met_at(const Constraint& until);
  bool is_solution();
  // When the last `until` of a solution is met; none if there is no `until`.
  std::optional<std::size_t> goal_time();

  // The last cell that was read, counting row by row through time. It tells a search what a verdict rests on.
  std::size_t furthest_read = 0;
  // The number of expressions evaluated.
  std::size_t work = 0;

 private:
  Fraction read(std::size_t index, std::size_t time);
  std::optional<Fraction> logical(const Expr& expr, std::size_t time);
  std::optional<Fraction> compare(Op op, const std::vector<Expr>& sides, std::size_t time);
  bool responds(const Constraint& constraint, std::size_t time);
  [[nodiscard]] std::size_t horizon(const Constraint& constraint) const;

  const Model& model_;
  const Lasso& lasso_;
  std::size_t cell_ = 0;  // the element that Op::Cells stands for
};

// The decimal places of an expression. None for an exact quotient, which only a `round` can take.
std::optional<Int> places_of(const Model& model, const Expr& expr);

inline bool is_until(const Constraint& constraint) {
  return constraint.form == Form::Until || constraint.form == Form::Eventually;
}

}  // namespace property
