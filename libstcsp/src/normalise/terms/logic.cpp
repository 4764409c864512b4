// Building comparisons, connectives and choices, with their simplifications.
#include <algorithm>
#include <array>
#include <utility>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kFlattenedClauses = 16;
// Bounds the recursion of De Morgan's laws.
constexpr unsigned kNegatedHeight = 4;

Term truth_value(bool holds) { return holds ? Term::True : Term::False; }

}  // namespace

Term Terms::negation(Term a) {
  if (!is_boolean(a)) return eq(a, Term::False);
  switch (kind(a)) {
    case Kind::Constant:
      return truth_value(a == Term::False);
    case Kind::Eq:
      return ne(operand(a, 0), operand(a, 1));
    case Kind::Ne:
      return eq(operand(a, 0), operand(a, 1));
    case Kind::Le:
      return lt(operand(a, 1), operand(a, 0));
    case Kind::Lt:
      return le(operand(a, 1), operand(a, 0));
    case Kind::And:
    case Kind::Or:
      if (height(a) <= kNegatedHeight && operands(a).size() <= kFlattenedClauses) {
        TermList parts;
        for (const Term part : operands(a)) parts.push_back(negation(part));
        return connective(kind(a) == Kind::And ? Kind::Or : Kind::And, {parts.data(), parts.size()});
      }
      [[fallthrough]];
    default:
      return make(Kind::Eq, {{a, Term::False}}, kTruthValues);
  }
}

Term Terms::connective(Kind which, std::span<const Term> clauses) {
  const Term neutral = truth_value(which == Kind::And);
  TermList parts;
  for (const Term clause : clauses) {
    const Term part = truth(clause);
    if (part == neutral) continue;
    if (is_constant(part)) return part;
    if (kind(part) == which && operands(part).size() <= kFlattenedClauses) {
      parts.insert(parts.end(), operands(part).begin(), operands(part).end());
    } else {
      parts.push_back(part);
    }
  }
  std::sort(parts.begin(), parts.end());
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  if (parts.size() <= 1) return parts.empty() ? neutral : parts[0];
  return make(which, {parts.data(), parts.size()}, kTruthValues);
}

bool Terms::has_offset(Term term, Term other) const {
  return kind(term) == Kind::Add && is_constant(other) && is_constant(operands(term).back()) && overflow_safe(term) &&
         overflow_safe(other) && overflow_safe(operands(term).back()) && height(term) < 64;
}

// Subtracting the constant would not do: a long sum is not flattened, so the two would never cancel.
Term Terms::without_offset(Term term) { return sum(operands(term).first(operands(term).size() - 1)); }

// A constant side comes last.
Term Terms::equality(Kind which, Term a, Term b) {
  const bool equal = which == Kind::Eq;
  if (is_constant(a) || (!is_constant(b) && b < a)) std::swap(a, b);
  if (a == b) return truth_value(equal);
  if (range(a).max < range(b).min || range(b).max < range(a).min) return truth_value(!equal);
  if (is_constant(b) && is_boolean(a)) return equal == (b == Term::True) ? a : negation(a);
  if (is_constant(b) && kind(a) == Kind::Negate) return equality(which, operand(a, 0), negate(b));
  if (has_offset(a, b)) {
    const Term offset = operands(a).back();
    return equality(which, without_offset(a), subtract(b, offset));
  }
  return make(which, {{a, b}}, kTruthValues);
}

Term Terms::le(Term a, Term b) {
  if (a == b || range(a).max <= range(b).min) return Term::True;
  if (range(a).min > range(b).max) return Term::False;
  // Models write an implication so. Negating a comparison leads back here, so only low terms are turned round.
  if (is_boolean(a) && is_boolean(b) && height(a) < 64) return either(negation(a), b);
  if (has_offset(a, b)) return le(without_offset(a), subtract(b, operands(a).back()));
  if (has_offset(b, a)) return le(subtract(a, operands(b).back()), without_offset(b));
  return make(Kind::Le, {{a, b}}, kTruthValues);
}

Term Terms::lt(Term a, Term b) {
  if (a == b || range(a).min >= range(b).max) return Term::False;
  if (range(a).max < range(b).min) return Term::True;
  if (is_constant(a)) return le(constant(value(a) + 1), b);
  if (is_constant(b)) return le(a, constant(value(b) - 1));
  return make(Kind::Lt, {{a, b}}, kTruthValues);
}

Term Terms::choose(Term condition, Term then, Term otherwise) {
  condition = truth(condition);
  if (condition == Term::True || then == otherwise) return then;
  if (condition == Term::False) return otherwise;
  if (is_boolean(then) && is_boolean(otherwise)) {
    // A long chain stays a chain, to become a lookup table later.
    const bool shallow = height(otherwise) == 0;
    if (otherwise == Term::False) return both(condition, then);
    if (otherwise == Term::True) return either(negation(condition), then);
    if (shallow && then == Term::True) return either(condition, otherwise);
    if (shallow && then == Term::False) return both(negation(condition), otherwise);
  }
  return make(Kind::If, {{condition, then, otherwise}}, joint_hull(range(then), range(otherwise)));
}

}  // namespace stcsp::detail
