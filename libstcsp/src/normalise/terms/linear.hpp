// Reading terms as linear forms, and the one spelling of a linear comparison.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

struct Summand {
  Term term;  // no sum, negation or multiple by a constant
  Value factor;
};

// The summands are distinct and in the order of their terms. No part of their sum can wrap.
struct LinearForm {
  std::vector<Summand> summands;
  Value constant = 0;
};

// `a - b`, unless that has more than about `most` summands or values near the ends of 64 bits.
std::optional<LinearForm> difference(const Terms& terms, Term a, Term b, std::size_t most);

constexpr bool is_comparison(Kind kind) {
  return kind == Kind::Eq || kind == Kind::Ne || kind == Kind::Le || kind == Kind::Lt;
}

constexpr bool compare(Kind kind, Value a, Value b) {
  if (kind == Kind::Le || kind == Kind::Lt) return a < b || (a == b && kind == Kind::Le);
  return (a == b) == (kind == Kind::Eq);
}

// A form that is at most 0 where an Le or Lt holds, and is 0 where the sides of an Eq or Ne are equal.
std::optional<LinearForm> compared_form(const Terms& terms, Term comparison, std::size_t most);

inline Term term_of(Terms& terms, Summand summand) {
  return terms.multiply(summand.term, terms.constant(summand.factor));
}

Term sum_of(Terms& terms, const LinearForm& form);

// The comparison of this kind. `x + 1 <= y`, `y - x > 0` and `2 * x < 2 * y` all give the term `x < y`.
Term canonical_comparison(Terms& terms, Kind kind, Term a, Term b);

// The operands of an associative operator, however it is nested.
std::vector<Term> flat_operands(const Terms& terms, Term term);
// Shared operands could unfold into exponentially many, so past about `most` the rest stay nested.
void list_flat_operands(const Terms& terms, Term term, std::size_t most, std::vector<Term>& operands);

// Add, And, Or, Min or Max of one operand or more.
Term join(Terms& terms, Kind kind, std::span<const Term> operands);

}  // namespace stcsp::detail
