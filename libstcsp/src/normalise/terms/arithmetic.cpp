// Building arithmetic terms: their simplifications and their ranges.
#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "model/arithmetic.hpp"
#include "normalise/terms/terms.hpp"
#include "normalise/terms/wrapping.hpp"

namespace stcsp::detail {
namespace {

// Flattening longer sums would copy a shared one into each of its users.
constexpr std::size_t kFlattenedSummands = 16;

// The total operator: it wraps, and gives 0 where the language's is undefined.
Value folded(Op op, Value a, Value b) { return static_cast<Value>(exact_value(op, a, b).value_or(0)); }

// A term as a multiple of another.
std::pair<Term, Value> as_multiple(const Terms& terms, Term term) {
  const bool negated = terms.kind(term) == Kind::Negate;
  if (negated) term = terms.operand(term, 0);
  const Value sign = negated ? -1 : 1;
  if (terms.kind(term) != Kind::Multiply || !terms.is_constant(terms.operand(term, 1))) return {term, sign};
  return {terms.operand(term, 0), folded(Op::Multiply, sign, terms.value(terms.operand(term, 1)))};
}

// A sum can be solved for a term only if that occurs once.
void merge_like_summands(Terms& terms, TermList& parts) {
  for (auto part = parts.begin(); part != parts.end(); ++part) {
    if (*part == Term::False) continue;
    auto [base, factor] = as_multiple(terms, *part);
    bool merged = false;
    for (auto later = part + 1; later != parts.end(); ++later) {
      const auto [other, more] = as_multiple(terms, *later);
      if (other != base) continue;
      factor = folded(Op::Add, factor, more);
      *later = Term::False;
      merged = true;
    }
    if (merged) *part = terms.multiply(base, terms.constant(factor));
  }
  parts.erase(std::remove(parts.begin(), parts.end(), Term::False), parts.end());
}

}  // namespace

// The constant, if there is one, comes last.
Term Terms::sum(std::span<const Term> summands) {
  TermList parts;
  Value offset = 0;
  const auto take = [&](Term term) {
    if (is_constant(term)) {
      offset = folded(Op::Add, offset, value(term));
    } else {
      parts.push_back(term);
    }
  };
  for (const Term term : summands) {
    if (kind(term) == Kind::Add && operands(term).size() <= kFlattenedSummands) {
      std::ranges::for_each(operands(term), take);
    } else {
      take(term);
    }
  }
  if (parts.size() <= 2 * kFlattenedSummands) merge_like_summands(*this, parts);
  std::sort(parts.begin(), parts.end());
  if (offset != 0 || parts.empty()) parts.push_back(constant(offset));
  if (parts.size() == 1) return parts[0];
  ExactRange total;
  for (const Term part : parts) total += range(part);
  return make(Kind::Add, {parts.data(), parts.size()}, fitted(total));
}

Term Terms::negate(Term a) {
  if (is_constant(a)) return constant(folded(Op::Subtract, 0, value(a)));
  if (kind(a) == Kind::Negate) return operand(a, 0);
  const auto is_sum = [&](Term term) { return kind(term) == Kind::Add; };
  if (is_sum(a) && operands(a).size() <= kFlattenedSummands && std::ranges::none_of(operands(a), is_sum)) {
    TermList parts;
    for (const Term part : operands(a)) parts.push_back(negate(part));
    return sum({parts.data(), parts.size()});
  }
  return make(Kind::Negate, {{a}}, fitted(exact_range(Op::Subtract, {}, range(a))));
}

// A constant factor comes last.
Term Terms::multiply(Term a, Term b) {
  if (is_constant(a) || (!is_constant(b) && b < a)) std::swap(a, b);
  if (is_constant(a)) return constant(folded(Op::Multiply, value(a), value(b)));
  if (b == Term::True) return a;
  if (is_constant(b) && value(b) == -1) return negate(a);
  if (is_boolean(a) && is_boolean(b)) return both(a, b);
  return make(Kind::Multiply, {{a, b}}, fitted(exact_range(Op::Multiply, range(a), range(b))));
}

Term Terms::divide(Term a, Term b) {
  if (is_constant(a) && is_constant(b)) return constant(folded(Op::Divide, value(a), value(b)));
  if (b == Term::True) return a;
  const Range defined = fitted(exact_range(Op::Divide, range(a), range(b)));
  return make(Kind::Divide, {{a, b}}, range(b).contains(0) ? joint_hull(defined, {0, 0}) : defined);
}

Term Terms::modulo(Term a, Term b) {
  if (is_constant(a) && is_constant(b)) return constant(folded(Op::Modulo, value(a), value(b)));
  if (range(b).min > 0 && greatest_magnitude(range(a)) < range(b).min) return a;
  return make(Kind::Modulo, {{a, b}}, fitted(exact_range(Op::Modulo, range(a), range(b))));
}

Term Terms::abs(Term a) {
  if (range(a).min >= 0) return a;
  if (range(a).max <= 0) return negate(a);
  return make(Kind::Abs, {{a}}, fitted(range_of_abs(range(a))));
}

Term Terms::min(Term a, Term b) {
  if (b < a) std::swap(a, b);
  const Range x = range(a);
  const Range y = range(b);
  if (a == b || x.max <= y.min) return a;
  if (y.max <= x.min) return b;
  if (is_boolean(a) && is_boolean(b)) return both(a, b);
  return make(Kind::Min, {{a, b}}, fitted(exact_range(Op::Min, x, y)));
}

Term Terms::max(Term a, Term b) {
  if (b < a) std::swap(a, b);
  const Range x = range(a);
  const Range y = range(b);
  if (a == b || x.min >= y.max) return a;
  if (y.min >= x.max) return b;
  if (is_boolean(a) && is_boolean(b)) return either(a, b);
  return make(Kind::Max, {{a, b}}, fitted(exact_range(Op::Max, x, y)));
}

// The operands of the bit operators are sets of at most 31 bits.
Term Terms::bit_and(Term a, Term b) {
  if (b < a) std::swap(a, b);
  if (is_constant(a) && is_constant(b)) return constant(value(a) & value(b));
  if (a == b) return a;
  return make(Kind::BitAnd, {{a, b}}, {0, std::min(range(a).max, range(b).max)});
}

Term Terms::bit_or(Term a, Term b) {
  if (b < a) std::swap(a, b);
  if (is_constant(a) && is_constant(b)) return constant(value(a) | value(b));
  if (a == b || a == Term::False) return b;
  const auto width = std::bit_width(static_cast<std::uint64_t>(range(a).max | range(b).max));
  return make(Kind::BitOr, {{a, b}}, {0, (Value{1} << width) - 1});
}

Term Terms::bit_range(Term low, Term high, Range domain) {
  const Value size = domain.max - domain.min + 1;
  const Value fewest = bits_between(range(low).max, range(high).min, domain.min, size);
  const Value most = bits_between(range(low).min, range(high).max, domain.min, size);
  return make(Kind::BitRange, {{low, high}}, {fewest, most}, static_cast<std::uint32_t>(size), domain.min);
}

}  // namespace stcsp::detail
