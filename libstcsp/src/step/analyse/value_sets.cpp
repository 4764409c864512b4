#include "step/analyse/value_sets.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
bool ValueSets::fits_mask(Range domain) { return spread(domain) < 30 && covers({-(1 << 30), 1 << 30}, domain); }

Term ValueSets::full_mask() { return terms_.constant((Value{2} << spread(domain_)) - 1); }

bool ValueSets::whole(const Span<Term>& span) const {
  return terms_.range(span.low).max <= domain_.min && terms_.range(span.high).min >= domain_.max;
}

Term ValueSets::condition_of(Term mask) {
  if (mask == full_mask()) return Term::True;
  const bool all_or_none =
      terms_.kind(mask) == Kind::If && terms_.operand(mask, 1) == full_mask() && terms_.operand(mask, 2) == Term::False;
  return all_or_none ? terms_.operand(mask, 0) : Term::False;
}

ValueSet ValueSets::when(Term condition, bool exact) {
  if (condition == Term::False) return {};
  if (as_masks_) return {terms_.choose(condition, full_mask(), Term::False), {}, exact};
  return {Term::False, {{condition, terms_.constant(domain_.min), terms_.constant(domain_.max)}}, exact};
}

ValueSet ValueSets::between(Term low, Term high) {
  if (as_masks_) return {terms_.bit_range(low, high, domain_), {}};
  const Span<Term> span{Term::True, terms_.max(low, terms_.constant(domain_.min)),
                        terms_.min(high, terms_.constant(domain_.max))};
  if (terms_.range(span.low).min > terms_.range(span.high).max) return {};
  return {Term::False, {span}};
}

ValueSet ValueSets::meet(const ValueSet& a, const ValueSet& b) {
  ValueSet result{Term::False, {}, a.exact && b.exact};
  if (as_masks_) {
    const Term if_a = condition_of(a.mask);
    const Term if_b = condition_of(b.mask);
    if (if_a != Term::False && if_b != Term::False) return when(terms_.both(if_a, if_b), result.exact);
    result.mask = if_a != Term::False   ? terms_.choose(if_a, b.mask, Term::False)
                  : if_b != Term::False ? terms_.choose(if_b, a.mask, Term::False)
                                        : terms_.bit_and(a.mask, b.mask);
    result.exact = result.exact || result.mask == Term::False;
    return result;
  }
  if (std::min(a.spans.size(), b.spans.size()) > 1 &&
      a.spans.size() * b.spans.size() > budget_.threshold(kMostCrossedSpans)) {
    return {Term::False, a.spans, false};
  }
  for (const Span<Term>& x : a.spans) {
    for (const Span<Term>& y : b.spans) {
      const Span<Term> span{terms_.both(x.live, y.live), terms_.max(x.low, y.low), terms_.min(x.high, y.high)};
      if (span.live != Term::False && terms_.range(span.low).min <= terms_.range(span.high).max) {
        result.spans.push_back(span);
      }
    }
  }
  result.exact = result.exact || result.spans.empty();
  return result;
}

ValueSet ValueSets::join(const ValueSet& a, const ValueSet& b) {
  ValueSet result{Term::False, a.spans, a.exact && b.exact};
  if (as_masks_) {
    const Term if_a = condition_of(a.mask);
    const Term if_b = condition_of(b.mask);
    if (if_a != Term::False && if_b != Term::False) return when(terms_.either(if_a, if_b), result.exact);
    result.mask = if_a != Term::False   ? terms_.choose(if_a, full_mask(), b.mask)
                  : if_b != Term::False ? terms_.choose(if_b, full_mask(), a.mask)
                                        : terms_.bit_or(a.mask, b.mask);
    return result;
  }
  if (a.spans.size() + b.spans.size() > budget_.threshold(kMostSpans)) return unknown();
  result.spans.insert(result.spans.end(), b.spans.begin(), b.spans.end());
  const auto always = [&](const Span<Term>& span) { return span.live == Term::True && whole(span); };
  if (std::ranges::any_of(result.spans, always)) return when(Term::True, result.exact);
  if (result.spans.size() != 2) return result;
  // An implication stays one span, which needs no work for each node to be merged with others.
  Span<Term> unguarded = result.spans[0];
  Span<Term> span = result.spans[1];
  if (whole(span)) std::swap(unguarded, span);
  if (!whole(unguarded)) return result;
  result.spans = {{terms_.either(unguarded.live, span.live), terms_.choose(unguarded.live, unguarded.low, span.low),
                   terms_.choose(unguarded.live, unguarded.high, span.high)}};
  return result;
}

// Most alternatives of a move leave a value as it is, so those that allow the same mask share one test.
ValueSet ValueSets::join_all(std::span<const ValueSet> sets) {
  ValueSet result;
  std::map<Term, std::vector<Term>> conditions;
  for (const ValueSet& set : sets) {
    if (terms_.kind(set.mask) == Kind::If && terms_.operand(set.mask, 2) == Term::False) {
      conditions[terms_.operand(set.mask, 1)].push_back(terms_.operand(set.mask, 0));
      result.exact = result.exact && set.exact;
    } else {
      result = join(result, set);
    }
  }
  for (const auto& [mask, allowing] : conditions) {
    result = join(result, {terms_.choose(terms_.any(allowing), mask, Term::False), {}});
  }
  return result;
}

bool ValueSets::has_every_value(const ValueSet& set) {
  if (as_masks_) return set.mask == full_mask();
  return std::ranges::any_of(set.spans, [&](const Span<Term>& span) { return span.live == Term::True && whole(span); });
}

ValueSet ValueSets::complement(const ValueSet& set) {
  if (!set.exact || terms_.range(set.mask).max > terms_.value(full_mask())) return unknown();
  return {terms_.subtract(full_mask(), set.mask), {}};
}

}  // namespace stcsp::detail
