#include "step/analyse/variation.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "step/analyse/candidates.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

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

// Finds the comparisons, quotients and clamped values that can change only at `cuts`, whatever is chosen later.
class CutFinder {
 public:
  CutFinder(Terms& terms, Focus& focus, Budget& budget)
      : terms_(terms),
        focus_(focus),
        budget_(budget),
        domain_(terms.range(focus.input())),
        sets_(terms, domain_, false, budget) {}

  void run(std::span<const Term> roots) {
    Candidates candidates(terms_, focus_, sets_, budget_);
    std::vector<Term> all_cases;
    for (const Term term : focus_.dependents()) {
      const Kind kind = terms_.kind(term);
      const bool compares = kind == Kind::Eq || kind == Kind::Ne || kind == Kind::Le || kind == Kind::Lt;
      const bool clamps = (kind == Kind::Min || kind == Kind::Max) && focus_.decided(term);
      if (!compares && !clamps && kind != Kind::Divide) continue;
      if (compares && focus_.decided(term) && add_cuts(candidates, {&term, 1})) {
        piecewise_constant.insert(term);
      } else if (spread(domain_) >= budget_.threshold(kLeastSplitDomain) &&
                 all_cases.size() < budget_.threshold(kMostCutCasesInAll)) {
        const Split& split = splits_[term] = compares ? cases_of(term) : Split{steps_of(term), {}};
        all_cases.insert(all_cases.end(), split.cases.begin(), split.cases.end());
      }
    }
    if (all_cases.empty()) return;
    focus_.turn_to(focus_.input(), all_cases);
    const auto is_piecewise_constant = [&](Term term) { return piecewise_constant.contains(term); };
    for (const auto& [term, split] : splits_) {
      if (split.cases.empty() || !std::ranges::all_of(split.inner, is_piecewise_constant)) continue;
      if (add_cuts(candidates, split.cases)) piecewise_constant.insert(term);
    }
    focus_.turn_to(focus_.input(), roots);
  }

  std::unordered_set<Term> piecewise_constant;
  std::set<Term> cuts;

 private:
  // A term is piecewise constant if its cases are, and so are the inner terms that they take as constant.
  struct Split {
    std::vector<Term> cases;
    std::vector<Term> inner;
  };

  // Adds nothing unless it knows exactly where each of the truth values holds.
  bool add_cuts(Candidates& candidates, std::span<const Term> truths) {
    std::vector<Span<Term>> spans;
    for (const Term truth : truths) {
      const ValueSet where = candidates(truth);
      if (!where.exact) return false;
      spans.insert(spans.end(), where.spans.begin(), where.spans.end());
    }
    for (const Span<Term>& span : spans) {
      if (terms_.range(span.low).max > domain_.min) cuts.insert(span.low);
      if (terms_.range(span.high).min < domain_.max) cuts.insert(terms_.add(span.high, 1));
    }
    return true;
  }

  // The comparisons that tell the values of a quotient or a clamped value apart. Empty if those are too many.
  std::vector<Term> steps_of(Term quotient) {
    const Range range = terms_.range(quotient);
    std::vector<Term> steps;
    if (spread(range) >= budget_.threshold(kMostCutCases)) return steps;
    for (Value step = range.min; step < range.max; ++step) steps.push_back(terms_.le(quotient, terms_.constant(step)));
    return steps;
  }

  // The comparison for each value of its parts that are chosen later or are piecewise constant. Empty if those are too
  // many.
  Split cases_of(Term comparison) {
    Split split;
    std::vector<Term> open;
    std::size_t count = 1;
    std::unordered_set<Term> seen;
    for (std::vector<Term> pending{comparison}; !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (focus_.known(term) || !seen.insert(term).second) continue;
      if (seen.size() > budget_.threshold(kMostCutCases)) return {};
      if (const auto found = splits_.find(term); found != splits_.end() && !found->second.cases.empty()) {
        split.inner.push_back(term);
      } else if (focus_.depends(term) && !piecewise_constant.contains(term)) {
        pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
        continue;
      }
      if (spread(terms_.range(term)) >= budget_.threshold(kMostCutCases) / count) return {};
      count *= spread(terms_.range(term)) + 1;
      open.push_back(term);
    }
    for (std::size_t index = 0; index < count && !open.empty(); ++index) {
      budget_.poll();
      Rewriter in_case(terms_, budget_, nullptr);
      std::size_t digits = index;
      for (const Term term : open) {
        const std::size_t size = spread(terms_.range(term)) + 1;
        in_case.define(term, terms_.constant(terms_.range(term).min + static_cast<Value>(digits % size)));
        digits /= size;
      }
      split.cases.push_back(in_case(comparison));
    }
    return split;
  }

  Terms& terms_;
  Focus& focus_;
  Budget& budget_;
  Range domain_;
  ValueSets sets_;
  std::map<Term, Split> splits_;  // so operands come before their users
};

}  // namespace

void group_values(Terms& terms, std::span<const Trie> tries, Focus& focus, std::span<const Term> roots,
                  Choice<Term>& choice, Budget& budget) {
  choice.single = Term::True;
  if (focus.dependents().size() > budget.threshold(kMostRangeDependents) &&
      spread(choice.domain) < 64 * focus.dependents().size())
    return;
  choice.single = may_vary(terms, focus, roots, {});
  if (choice.single == Term::False) return;
  CutFinder found(terms, focus, budget);
  if (spread(choice.domain) >= 2) found.run(roots);
  if (spread(choice.domain) < 2 * found.cuts.size()) {
    found.piecewise_constant.clear();
    found.cuts.clear();
  }
  // A step down a trie has one result for all the values of an arc.
  std::vector<Choice<Term>::TrieNode> nodes;
  for (const Term term : focus.dependents()) {
    if (terms.kind(term) != Kind::Descend || !tries[terms.index(term)].has_wide_arcs) continue;
    if (terms.operand(term, 1) != focus.input() || !focus.known(terms.operand(term, 0))) continue;
    found.piecewise_constant.insert(term);
    nodes.push_back({terms.index(term), terms.operand(term, 0)});
  }
  if (found.piecewise_constant.empty()) return;
  const Term between_cuts = may_vary(terms, focus, roots, found.piecewise_constant);
  if (between_cuts == choice.single) return;
  choice.cut = choice.single;
  choice.single = between_cuts;
  choice.cuts.assign(found.cuts.begin(), found.cuts.end());
  choice.cut_nodes = std::move(nodes);
}

}  // namespace stcsp::detail
