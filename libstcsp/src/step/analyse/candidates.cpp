#include "step/analyse/candidates.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

ValueSet loosened(ValueSet set, bool stays_exact) {
  set.exact = set.exact && stays_exact;
  return set;
}

bool is_overflow_safe_operator(const Terms& terms, Term term) {
  return terms.overflow_safe(term) &&
         std::ranges::all_of(terms.operands(term), [&](Term part) { return terms.overflow_safe(part); });
}

}  // namespace

ValueSet Candidates::operator()(Term term) {
  effort_ = 0;
  return truth(term, true, 0);
}

bool Candidates::exhausted(unsigned depth) {
  ticker_.tick();
  return depth > kDeepestAnalysis || ++effort_ > budget_.threshold(kMostNarrowingEffort);
}

ValueSet Candidates::truth(Term term, bool wanted, unsigned depth) {
  if (!focus_.depends(term)) return sets_.when(focus_.may_be(term, wanted), focus_.known(term));
  if (const auto found = truths_.find({term, wanted}); found != truths_.end()) return found->second;
  if (exhausted(++depth)) return sets_.unknown();
  const std::span<const Term> parts = terms_.operands(term);
  const Kind kind = terms_.kind(term);
  ValueSet result;
  if (kind == Kind::And || kind == Kind::Or) {
    result = connective(term, wanted, depth);
  } else if (kind == Kind::Eq && parts[1] == Term::False && terms_.is_boolean(parts[0])) {
    result = truth(parts[0], !wanted, depth);
  } else if (kind == Kind::Eq || kind == Kind::Ne) {
    result = (kind == Kind::Eq) == wanted ? equal(parts[0], parts[1], depth) : unequal(parts[0], parts[1], depth);
  } else if (kind == Kind::Le || kind == Kind::Lt) {
    result = wanted ? ordered(parts[0], parts[1], kind == Kind::Lt, depth)
                    : ordered(parts[1], parts[0], kind == Kind::Le, depth);
  } else {
    const Term value = wanted ? Term::True : Term::False;
    result = invert(term, value, value, depth);
  }
  return truths_[{term, wanted}] = result;
}

ValueSet Candidates::connective(Term term, bool wanted, unsigned depth) {
  const bool needs_all = (terms_.kind(term) == Kind::And) == wanted;
  TermList conditions;
  bool exact = true;
  for (const Term part : terms_.operands(term)) {
    if (focus_.depends(part)) continue;
    conditions.push_back(focus_.may_be(part, wanted));
    exact = exact && focus_.known(part);
  }
  const Term condition = needs_all ? terms_.all(span_of(conditions)) : terms_.any(span_of(conditions));
  if (!needs_all && condition == Term::True) return sets_.when(condition, exact);
  std::vector<ValueSet> parts;
  for (const Term part : terms_.operands(term)) {
    if (focus_.depends(part)) parts.push_back(truth(part, wanted, depth));
  }
  if (!needs_all) {
    const ValueSet alternatives = sets_.join_all(parts);
    return sets_.join(alternatives, sets_.when(condition, exact));
  }
  ValueSet result = sets_.when(Term::True);
  for (const ValueSet& part : parts) result = sets_.meet(result, part);
  return sets_.meet(result, sets_.when(condition, exact));
}

ValueSet Candidates::equal(Term a, Term b, unsigned depth) {
  if (!focus_.depends(a)) std::swap(a, b);
  const auto near = [&](Term side, Term other) {
    const TermRange bounds = focus_.bounds(other);
    return loosened(within(side, bounds.low, bounds.high, depth), focus_.known(other));
  };
  if (!focus_.depends(b)) return near(a, b);
  const ValueSet first = near(a, b);
  return sets_.meet(first, near(b, a));
}

ValueSet Candidates::unequal(Term a, Term b, unsigned depth) {
  if (!focus_.known(a) && !focus_.known(b)) return sets_.unknown();
  if (sets_.as_masks() && focus_.decided(a) && focus_.decided(b)) return sets_.complement(equal(a, b, depth));
  const ValueSet below = ordered(a, b, true, depth);
  return sets_.join(below, ordered(b, a, true, depth));
}

ValueSet Candidates::ordered(Term a, Term b, bool strictly, unsigned depth) {
  ValueSet result = sets_.when(Term::True);
  const auto confine = [&](Term side, Term limit, bool from_above) {
    if (strictly && !terms_.overflow_safe(limit)) {
      // The step beyond the limit wraps only where this fails.
      const Term room = from_above ? terms_.lt(least(side), limit) : terms_.lt(limit, greatest(side));
      result = sets_.meet(result, sets_.when(room));
    }
    if (strictly) limit = terms_.add(limit, from_above ? -1 : 1);
    const Term open_end = from_above ? least(side) : greatest(side);
    result =
        sets_.meet(result, from_above ? within(side, open_end, limit, depth) : within(side, limit, open_end, depth));
  };
  if (focus_.depends(a)) confine(a, focus_.bounds(b).high, true);
  if (focus_.depends(b)) confine(b, focus_.bounds(a).low, false);
  return loosened(result, focus_.known(a) || focus_.known(b));
}

ValueSet Candidates::within(Term term, Term low, Term high, unsigned depth) {
  if (terms_.le(low, least(term)) == Term::True && terms_.le(greatest(term), high) == Term::True) {
    return sets_.when(Term::True);
  }
  if (focus_.known(term) && low == high) return sets_.when(terms_.eq(term, low));
  if (!focus_.depends(term)) {
    const TermRange bounds = focus_.bounds(term);
    return sets_.when(terms_.both(terms_.le(low, bounds.high), terms_.le(bounds.low, high)), focus_.known(term));
  }
  if (term == focus_.input() || !terms_.is_boolean(term)) return invert(term, low, high, depth);
  const auto taking = [&](Term value) {
    const Term allowed = terms_.both(terms_.le(low, value), terms_.le(value, high));
    if (allowed == Term::False) return ValueSet{};
    const ValueSet where = truth(term, value == Term::True, depth);
    return sets_.meet(sets_.when(allowed), where);
  };
  const ValueSet zero = taking(Term::False);
  return sets_.join(zero, taking(Term::True));
}

ValueSet Candidates::invert(Term term, Term low, Term high, unsigned depth) {
  if (term == focus_.input()) return sets_.between(low, high);
  if (exhausted(++depth)) return sets_.unknown();
  if (is_overflow_safe_operator(terms_, term) && terms_.overflow_safe(low) && terms_.overflow_safe(high)) {
    return invert_operator(term, low, high, depth);
  }
  // Near the ends of 64 bits, only limits that the term can reach are sure to be turned round without wrapping.
  const Range range = terms_.range(term);
  const auto may_wrap = [&](Term part) { return terms_.range(part).min == kAnyValue.min; };
  if (may_wrap(term) || std::ranges::any_of(terms_.operands(term), may_wrap)) return sets_.unknown();
  const std::array reached{terms_.le(low, greatest(term)), terms_.le(least(term), high)};
  const TermRange limits{terms_.clamp(low, range), terms_.clamp(high, range)};
  const ValueSet inside = invert_operator(term, limits.low, limits.high, depth);
  return sets_.meet(sets_.when(terms_.all(reached)), inside);
}

ValueSet Candidates::invert_operator(Term term, Term low, Term high, unsigned depth) {
  const std::span<const Term> parts = terms_.operands(term);
  const auto in = [&](Term part, Term from, Term to) { return within(part, from, to, depth); };
  // The operands of meet and join are made in a fixed order, so that every compiler numbers the terms alike.
  switch (terms_.kind(term)) {
    case Kind::Add:
      return invert_sum(term, low, high, depth);
    case Kind::Multiply:
    case Kind::Divide:
      return invert_scaling(term, low, high, depth);
    case Kind::Select:
      return invert_selection(term, low, high, depth);
    case Kind::Negate: {
      const TermRange mirrored{terms_.negate(high), terms_.negate(low)};
      return in(parts[0], mirrored.low, mirrored.high);
    }
    case Kind::Abs: {
      const Term nearest = terms_.max(low, Term::False);
      const TermRange mirrored{terms_.negate(high), terms_.negate(nearest)};
      if (nearest == Term::False) return in(parts[0], mirrored.low, high);
      const ValueSet negative = in(parts[0], mirrored.low, mirrored.high);
      return sets_.join(negative, in(parts[0], nearest, high));
    }
    case Kind::Min:
    case Kind::Max: {
      const std::array above{in(parts[0], low, greatest(parts[0])), in(parts[1], low, greatest(parts[1]))};
      const std::array below{in(parts[0], least(parts[0]), high), in(parts[1], least(parts[1]), high)};
      const bool is_min = terms_.kind(term) == Kind::Min;
      const auto& for_both = is_min ? above : below;
      const auto& for_one = is_min ? below : above;
      const ValueSet first = sets_.meet(for_both[0], for_both[1]);
      return sets_.meet(first, sets_.join(for_one[0], for_one[1]));
    }
    case Kind::If: {
      const std::array conditions{truth(parts[0], true, depth), truth(parts[0], false, depth)};
      const ValueSet then = sets_.meet(conditions[0], in(parts[1], low, high));
      return sets_.join(then, sets_.meet(conditions[1], in(parts[2], low, high)));
    }
    default:
      return sets_.unknown();
  }
}

ValueSet Candidates::invert_sum(Term term, Term low, Term high, unsigned depth) {
  const std::span<const Term> parts = terms_.operands(term);
  ValueSet result = sets_.when(Term::True);
  std::size_t occurrences = 0;
  for (std::size_t place = 0; place < parts.size() && occurrences < budget_.threshold(kMostSolvedOccurrences);
       ++place) {
    if (!focus_.depends(parts[place])) continue;
    ++occurrences;
    TermList lows;
    TermList highs;
    bool exact = true;
    for (std::size_t other = 0; other < parts.size(); ++other) {
      if (other == place) continue;
      const TermRange bounds = focus_.bounds(parts[other]);
      lows.push_back(bounds.low);
      highs.push_back(bounds.high);
      exact = exact && focus_.known(parts[other]);
    }
    const TermRange rest{terms_.sum(span_of(lows)), terms_.sum(span_of(highs))};
    TermRange limits{low, high};
    if (!is_overflow_safe_operator(terms_, term) || !terms_.overflow_safe(rest.low) ||
        !terms_.overflow_safe(rest.high)) {
      // These four are values of the sum, so they are right even where the rest alone wraps.
      const TermRange part{least(parts[place]), greatest(parts[place])};
      const TermRange with_most{terms_.add(part.low, rest.high), terms_.add(part.high, rest.high)};
      const TermRange with_least{terms_.add(part.low, rest.low), terms_.add(part.high, rest.low)};
      result = sets_.meet(result,
                          sets_.when(terms_.all({{terms_.le(low, with_most.high), terms_.le(with_least.low, high)}})));
      limits = {terms_.max(low, with_most.low), terms_.min(high, with_least.high)};
    }
    const TermRange room{terms_.subtract(limits.low, rest.high), terms_.subtract(limits.high, rest.low)};
    result = sets_.meet(result, loosened(within(parts[place], room.low, room.high, depth), exact));
  }
  return result;
}

ValueSet Candidates::invert_scaling(Term term, Term low, Term high, unsigned depth) {
  const Kind kind = terms_.kind(term);
  Term scaled = terms_.operand(term, 0);
  Term factor = terms_.operand(term, 1);
  if (kind == Kind::Multiply && low == Term::False && high == Term::False && !focus_.known(scaled) &&
      !focus_.known(factor)) {
    const ValueSet first = within(scaled, low, high, depth);
    return sets_.join(first, within(factor, low, high, depth));
  }
  // Trying a few values costs less than dividing by a variable.
  if (!terms_.is_constant(factor) && sets_.as_masks()) return sets_.unknown();
  if (kind == Kind::Multiply && !focus_.depends(scaled)) std::swap(scaled, factor);
  const Term takes_zero = terms_.all({{terms_.le(low, Term::False), terms_.le(Term::False, high)}});
  if (!focus_.known(factor)) {
    if (kind != Kind::Multiply) return sets_.unknown();
    // No factor is larger than a product that is not 0.
    const Term largest = terms_.max(high, terms_.negate(low));
    const ValueSet small = within(scaled, terms_.negate(largest), largest, depth);
    return loosened(sets_.join(sets_.when(takes_zero), small), false);
  }
  const Term negative = terms_.lt(factor, Term::False);
  const TermRange mirrored{terms_.negate(high), terms_.negate(low)};
  const TermRange limits{terms_.choose(negative, mirrored.low, low), terms_.choose(negative, mirrored.high, high)};
  ValueSet solved = unscale(kind, scaled, terms_.max(terms_.abs(factor), Term::True), limits, depth);
  if (!terms_.range(factor).contains(0)) return solved;
  const Term vanishes = terms_.eq(factor, Term::False);
  const ValueSet otherwise = sets_.meet(sets_.when(terms_.negation(vanishes)), solved);
  return sets_.join(sets_.when(terms_.both(vanishes, takes_zero)), otherwise);
}

// Where `scaled`, multiplied or divided by a positive factor, lies within the limits.
ValueSet Candidates::unscale(Kind kind, Term scaled, Term factor, TermRange limits, unsigned depth) {
  const auto [low, high] = limits;
  const Term slack = terms_.add(factor, -1);
  // Division rounds toward zero, so a bound moves by the slack on one side of zero only.
  const auto nudged = [&](Term bound, Term applies, Term by) {
    return terms_.add(bound, terms_.choose(applies, by, Term::False));
  };
  if (kind == Kind::Multiply) {
    const TermRange away{terms_.lt(Term::False, low),
                         terms_.lt(high, Term::False)};  // whether it rounds away from zero
    const TermRange quotients{terms_.add(terms_.divide(terms_.subtract(low, away.low), factor), away.low),
                              terms_.subtract(terms_.divide(terms_.add(high, away.high), factor), away.high)};
    return within(scaled, quotients.low, quotients.high, depth);
  }
  const TermRange products{terms_.multiply(low, factor), terms_.multiply(high, factor)};
  if (!terms_.overflow_safe(products.low) || !terms_.overflow_safe(products.high) || !terms_.overflow_safe(slack))
    return sets_.unknown();
  const Term back = terms_.negate(slack);
  const TermRange dividends{nudged(products.low, terms_.le(low, Term::False), back),
                            nudged(products.high, terms_.le(Term::False, high), slack)};
  return within(scaled, dividends.low, dividends.high, depth);
}

ValueSet Candidates::invert_selection(Term term, Term low, Term high, unsigned depth) {
  const Term index = terms_.operand(term, 0);
  const std::span<const Term> choices = terms_.operands(term).subspan(1);
  const bool by_input = focus_.depends(index);
  if (!by_input && !focus_.known(index)) return sets_.unknown();
  ValueSet result;
  TermList elsewhere;
  for (std::size_t place = 0; place < choices.size(); ++place) {
    if (!by_input && !focus_.depends(choices[place])) continue;
    const Term here = terms_.constant(static_cast<Value>(place));
    const TermRange places{place == 0 ? least(index) : here, place + 1 == choices.size() ? greatest(index) : here};
    const ValueSet taken = within(index, places.low, places.high, depth);
    result = sets_.join(result, sets_.meet(taken, within(choices[place], low, high, depth)));
    if (!by_input) elsewhere.push_back(terms_.ne(index, here));
  }
  return by_input ? result : sets_.join(result, sets_.when(terms_.all(span_of(elsewhere)), false));
}

}  // namespace stcsp::detail
