// Terms that confine one leaf to a range.
#pragma once

#include <optional>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

struct Literal {
  Term leaf;
  Range range;
};

inline bool is_leaf(const Terms& terms, Term term) { return terms.operands(term).empty() && !terms.is_constant(term); }

// `term` is a truth value.
inline std::optional<Literal> as_literal(const Terms& terms, Term term) {
  if (is_leaf(terms, term)) return Literal{term, {1, 1}};
  const Kind kind = terms.kind(term);
  if (kind != Kind::Eq && kind != Kind::Ne && kind != Kind::Le) return std::nullopt;
  const Term a = terms.operand(term, 0);
  const Term b = terms.operand(term, 1);
  if (kind == Kind::Le && terms.is_constant(a) && is_leaf(terms, b)) {
    return Literal{b, {terms.value(a), terms.range(b).max}};
  }
  if (!is_leaf(terms, a) || !terms.is_constant(b)) return std::nullopt;
  const Range all = terms.range(a);
  const Value value = terms.value(b);
  if (kind == Kind::Eq) return Literal{a, {value, value}};
  if (kind == Kind::Le) return Literal{a, {all.min, value}};
  if (value == all.min) return Literal{a, {value + 1, all.max}};
  if (value == all.max) return Literal{a, {all.min, value - 1}};
  return std::nullopt;
}

}  // namespace stcsp::detail
