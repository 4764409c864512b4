#include "normalise/timeline.hpp"

#include <algorithm>
#include <set>

#include "support/assert.hpp"

namespace stcsp::detail {

Timeline::Timeline(Formulas& formulas, Budget& budget)
    : formulas_(formulas),
      terms_(formulas.terms),
      budget_(budget),
      leaves_(terms_, budget),
      steady_(
          terms_, budget, [this](Term term) { return terms_.kind(term) == Kind::TimeIs ? Term::False : term; },
          Kind::TimeIs),
      shifts_(budget) {}

Term Timeline::shifted(Term formula, Value steps) {
  STCSP_ASSERT(!terms_.has(formula, Kind::Cycle));
  if (steps == 0) return formula;
  return shifts_.solve({formula, steps}, [&](const Shift& shift) {
    const Term term = shift.first;
    const Kind kind = terms_.kind(term);
    if (!recurs(terms_, term)) return term;
    if (terms_.operands(term).empty()) {
      const Value value = terms_.value(term) + (kind == Kind::TimeIs ? -steps : steps);
      if (kind == Kind::TimeIs && value < 0) return Term::False;
      return terms_.leaf(kind, terms_.index(term), value, terms_.range(term));
    }
    TermList parts;
    for (const Term part : terms_.operands(term)) parts.push_back(shifts_.ask({part, steps}));
    return shifts_.waiting() ? term : terms_.rebuild(term, span_of(parts));
  });
}

Value Timeline::steady_from(Term formula) {
  const Value start = extent(formula).start;
  return std::max(start, -extent(steady(formula)).earliest);
}

// Top down, so that the rest of a long chain of `fby` is not visited.
Term Timeline::with_time_known(Term formula, Value t) {
  Recurrence<Term> results(budget_);
  return results.solve(formula, [&](Term term) {
    while (terms_.kind(term) == Kind::If && terms_.kind(terms_.operand(term, 0)) == Kind::TimeIs) {
      term = terms_.operand(term, time_test_at(terms_, terms_.operand(term, 0), t) == Term::True ? 1 : 2);
    }
    if (extent(term).start <= t) return steady(term);
    if (terms_.kind(term) == Kind::TimeIs) return time_test_at(terms_, term, t);
    TermList parts;
    for (const Term part : terms_.operands(term)) parts.push_back(results.ask(part));
    return results.waiting() ? term : terms_.rebuild(term, span_of(parts));
  });
}

Term Timeline::placed(Term formula, Value t, Kind leaves) {
  STCSP_ASSERT(!terms_.has(formula, Kind::Cycle));
  const auto place = [&](Term term) {
    const Kind kind = terms_.kind(term);
    if (kind != Kind::Stream && kind != Kind::Anchor) return term;
    const Value time = terms_.value(term) + (kind == Kind::Stream ? t : 0);
    // The formula's value does not depend on a time before 0.
    if (time < 0) return terms_.constant(terms_.range(term).min);
    return terms_.leaf(leaves, terms_.index(term), time, formulas_.streams[terms_.index(term)]);
  };
  return Rewriter(terms_, budget_, place)(with_time_known(formula, t));
}

std::size_t Timeline::count_times(Term formula, Kind kind) {
  std::set<Value> times;
  for (const Term leaf : leaves_(formula, kind)) times.insert(terms_.value(leaf));
  return times.size();
}

bool Timeline::is_window(Term formula) {
  if (terms_.has(formula, Kind::Cycle) || terms_.has(formula, Kind::Register)) return false;
  if (!recurs(terms_, formula)) return extent(formula).anchor >= 2 && count_times(formula, Kind::Anchor) >= 3;
  if (extent(formula).span() < 2) return false;
  const Term later = steady(formula);
  return extent(later).span() >= 2 && (terms_.kind(later) != Kind::Eq || count_times(later, Kind::Stream) >= 3);
}

std::vector<std::uint32_t> Timeline::variables(Term formula) {
  std::set<std::uint32_t> found;
  for (const Kind kind : {Kind::Stream, Kind::Anchor}) {
    for (const Term leaf : leaves_(formula, kind)) found.insert(terms_.index(leaf));
  }
  return {found.begin(), found.end()};
}

}  // namespace stcsp::detail
