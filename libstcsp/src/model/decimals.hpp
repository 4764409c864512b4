// Exact decimals, for the parser and for the C++ API.
//
// A term with `places` stands for its whole value over that power of ten. Each operator first scales its operands to
// the same places, so the model's nodes hold only whole numbers. A quotient with a decimal operand has no places at
// all: it stays a numerator and a denominator through `+ - * /`, until a `round` divides them once.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "model/builder.hpp"

namespace stcsp::detail {

// Throws BuildError for a number of places that is negative or too large.
std::uint8_t checked_places(Value places);
inline Folded constant_of(Decimal number) { return {.value = number.scaled, .places = checked_places(number.places)}; }
// A variable from `min` to `max`, with the places of the finer one.
Variable decimal_variable(std::string name, Decimal min, Decimal max);

inline constexpr std::string_view kWholeDivisionWarning =
    "inside this 'round', '/' divides two whole numbers, and so rounds toward zero first; for the exact quotient "
    "write '1.0 * a / b'";

class Decimals {
 public:
  // An equation between a variable, or its first or next value, and a value with more places.
  struct FinerEquation {
    Folded target;
    Folded value;
    std::size_t stream = 0;
    ExprId node{};
    bool target_is_left = true;
  };

  explicit Decimals(Builder& builder) : builder_(&builder) {}

  // As Builder::apply(). The caller sets the places of an Element or a Predicate.
  Folded apply(Op op, std::span<const Folded> operands, Value value = 0) {
    unsigned special = op == Op::Divide || op == Op::Table ? 1 : 0;
    for (const Folded& operand : operands) special |= operand.places | operand.marks;
    return special == 0 ? builder_->apply(op, operands, value) : apply_scaled(op, operands, value);
  }
  Folded round(const Folded& term, Value places);
  // The same number with `places`, which are no fewer than its own.
  Folded with_places(const Folded& term, unsigned places);
  // The streams, each with the places of the automaton's variable that reads it.
  std::vector<Folded> fitted(std::span<const Folded> streams, const std::vector<Variable>& variables);

  // These throw BuildError: for a quotient that no `round` has ended, and for any decimal.
  static void require_rounded(const Folded& term);
  static void require_whole(const Folded& term, std::string_view subject);
  [[nodiscard]] static bool is_quotient(const Folded& term) { return (term.marks & kQuotient) != 0; }
  // Whether a `/` on whole numbers went into its value.
  [[nodiscard]] static bool has_whole_division(const Folded& term) { return (term.marks & kWholeDivision) != 0; }

  // One that the term asks for: the term itself, or one below its `and`, `or` and branches. Null if there is none.
  [[nodiscard]] const FinerEquation* finer_equation(const Folded& term) const {
    return (term.marks & kFinerEquation) != 0 ? &equations_[term.extra] : nullptr;
  }
  // `value` is the text of the equation's value.
  [[nodiscard]] std::string warning(const FinerEquation& equation, std::string_view value) const;
  // Posts `holds` in the likeness of `pattern`. A finer equation gets a second part that solves it for its variable.
  void post(Constraint pattern, const Folded& holds, bool continues = false);

 private:
  enum Mark : std::uint8_t {
    kQuotient = 1,  // the term is the numerator, and denominators_[extra] the denominator
    kWholeDivision = 2,
    kFinerEquation = 4,  // equations_[extra]
  };

  Folded apply_scaled(Op op, std::span<const Folded> operands, Value value);
  Folded apply_rounded(Op op, std::span<const Folded> operands, Value value);
  Folded aligned(Op op, std::span<const Folded> operands, std::size_t first, Value value);
  Folded compare(Op op, Folded a, Folded b);
  [[nodiscard]] std::optional<std::size_t> stream_given(const Folded& side) const;
  Folded table(std::span<const Folded> columns, Value rows);

  Folded combine_quotients(Op op, const Folded& a, const Folded& b);
  Folded quotient(Folded numerator, const Folded& denominator);
  [[nodiscard]] Folded denominator_of(const Folded& term) const;
  Folded times(const Folded& term, const Folded& factor);

  Builder* builder_;
  std::vector<Folded> denominators_;
  std::vector<FinerEquation> equations_;
  std::map<std::pair<Value, std::vector<std::uint8_t>>, Value> fitted_tables_;  // by a table and its columns' places
};

}  // namespace stcsp::detail
