#include "step/variation.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "step/candidates.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Past this many uses of an input, asking whether it matters costs more than it is likely to save.
constexpr std::size_t kMostDependents = 2048;

// A known term that holds wherever one of `roots` may change with the input, other than through `steady` terms.
Term may_vary(Terms& terms, Focus& focus, std::span<const Term> roots, const std::unordered_set<Term>& steady) {
  std::unordered_map<Term, Term> varies;
  const auto of = [&](Term term) { return focus.depends(term) ? varies.at(term) : Term::False; };
  const auto any_of = [&](std::span<const Term> parts) {
    TermList conditions;
    for (const Term part : parts) conditions.push_back(of(part));
    return terms.any(span_of(conditions));
  };
  for (const Term term : focus.dependents()) {
    const std::span<const Term> parts = terms.operands(term);
    const Kind kind = terms.kind(term);
    TermList conditions{parts.empty() ? Term::True : any_of(parts)};
    if (steady.contains(term)) {
      conditions = {Term::False};
    } else if (kind == Kind::If && focus.known(parts[0])) {
      conditions = {terms.choose(parts[0], of(parts[1]), of(parts[2]))};
    } else if (kind == Kind::Select && focus.known(parts[0])) {
      const Term place = terms.clamp(parts[0], {0, static_cast<Value>(parts.size()) - 2});
      TermList taken;
      for (std::size_t choice = 1; choice < parts.size(); ++choice) {
        if (!focus.depends(parts[choice])) continue;
        taken.push_back(terms.both(terms.eq(place, terms.constant(static_cast<Value>(choice) - 1)), of(parts[choice])));
      }
      conditions = {terms.any(span_of(taken))};
    } else if (kind == Kind::And || kind == Kind::Or) {
      for (const Term part : parts) {
        if (!focus.depends(part)) conditions.push_back(focus.may_be(part, kind == Kind::And));
      }
    } else if (kind == Kind::Multiply) {
      for (const Term part : parts) {
        if (focus.known(part)) conditions.push_back(part);
      }
    } else if ((kind == Kind::Le || kind == Kind::Lt) && !focus.decided(term)) {
      conditions.push_back(focus.may_be(term, true));
      conditions.push_back(focus.may_be(term, false));
    }
    varies[term] = terms.all(span_of(conditions));
  }
  return any_of(roots);
}

// The comparisons that can change only at `cuts`.
std::unordered_set<Term> find_thresholds(Terms& terms, Focus& focus, std::set<Term>& cuts, Budget& budget) {
  const Range domain = terms.range(focus.input());
  ValueSets sets(terms, domain, false);
  Candidates candidates(terms, focus, sets, budget);
  std::unordered_set<Term> thresholds;
  for (const Term term : focus.dependents()) {
    const Kind kind = terms.kind(term);
    if ((kind != Kind::Eq && kind != Kind::Ne && kind != Kind::Le && kind != Kind::Lt) || !focus.decided(term))
      continue;
    const ValueSet where = candidates(term);
    if (!where.exact) continue;
    thresholds.insert(term);
    for (const Span<Term>& span : where.spans) {
      if (terms.range(span.low).max > domain.min) cuts.insert(span.low);
      if (terms.range(span.high).min < domain.max) cuts.insert(terms.add(span.high, 1));
    }
  }
  return thresholds;
}

}  // namespace

void group_values(Terms& terms, Focus& focus, std::span<const Term> roots, Choice<Term>& choice, Budget& budget) {
  choice.single = Term::True;
  if (focus.dependents().size() > kMostDependents && spread(choice.domain) < 64 * focus.dependents().size()) return;
  choice.single = may_vary(terms, focus, roots, {});
  if (choice.single == Term::False || spread(choice.domain) < 2) return;
  std::set<Term> cuts;
  const std::unordered_set<Term> thresholds = find_thresholds(terms, focus, cuts, budget);
  if (thresholds.empty() || spread(choice.domain) < 2 * cuts.size()) return;
  const Term between_cuts = may_vary(terms, focus, roots, thresholds);
  if (between_cuts == choice.single) return;
  choice.cut = choice.single;
  choice.single = between_cuts;
  choice.cuts.assign(cuts.begin(), cuts.end());
}

}  // namespace stcsp::detail
