#include "step/analyse/elimination.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

#include "normalise/terms/linear.hpp"
#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

class Eliminator {
 public:
  Eliminator(Terms& terms, Focus& focus, Budget& budget) : terms_(terms), focus_(focus), budget_(budget) {}

  Term run(std::span<const Term> constraints) {
    if (!worthwhile(constraints)) return Term::True;
    const Term result = eliminate({constraints.begin(), constraints.end()}, 0);
    return substituted_ ? result : Term::True;
  }

 private:
  static constexpr unsigned kDeepestCase = 32;
  static constexpr std::size_t kMostSummands = 16;

  // A linear equation, and its summand for a later input.
  struct Pivot {
    LinearForm equation;
    Summand summand;
  };

  [[nodiscard]] bool is_connective(Term term) const {
    return terms_.kind(term) == Kind::And || terms_.kind(term) == Kind::Or;
  }

  bool worthwhile(std::span<const Term> constraints) {
    bool linked = false;
    bool solvable = false;
    std::unordered_set<Term> seen;
    TermList pending(constraints.begin(), constraints.end());
    while (!pending.empty()) {
      const Term term = pending.back();
      pending.pop_back();
      if (focus_.known(term) || !seen.insert(term).second) continue;
      if (seen.size() > budget_.threshold(kMostEliminationTerms)) return false;
      if (is_comparison(terms_.kind(term)) && !focus_.decided(term)) {
        linked = linked || focus_.depends(term);
        solvable = solvable || terms_.kind(term) == Kind::Eq;
      }
      pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
    }
    return linked && solvable;
  }

  // Reads a term as `later input == value`.
  std::optional<Solved> as_definition(Term term) {
    if (terms_.kind(term) != Kind::Eq || focus_.decided(term)) return std::nullopt;
    const auto later = [&](Term leaf) { return !focus_.decided(leaf); };
    for (const Solved& solved : solutions_of(terms_, term, later)) {
      if (terms_.overflow_safe(solved.value) && !contains(solved.value, solved.leaf)) return solved;
    }
    return std::nullopt;
  }

  std::optional<Pivot> as_pivot(Term term) {
    if (terms_.kind(term) != Kind::Eq || focus_.decided(term)) return std::nullopt;
    const std::optional<LinearForm> form = compared_form(terms_, term, kMostSummands);
    if (!form) return std::nullopt;
    for (const Summand summand : form->summands) {
      if (terms_.kind(summand.term) == Kind::Input && !focus_.decided(summand.term)) return Pivot{*form, summand};
    }
    return std::nullopt;
  }

  bool contains(Term root, Term leaf) {
    std::unordered_set<Term> seen;
    for (std::vector<Term> pending{root}; !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (term == leaf) return true;
      if (focus_.decided(term) || !seen.insert(term).second) continue;
      pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
    }
    return false;
  }

  bool offers_definition(Term term, unsigned depth) {
    if (focus_.decided(term) || depth == 0) return false;
    if (!is_connective(term)) return as_definition(term) || as_pivot(term);
    return std::ranges::any_of(terms_.operands(term), [&](Term part) { return offers_definition(part, depth - 1); });
  }

  // Each step keeps or weakens the conjunction, so stopping at any point is right.
  Term eliminate(std::vector<Term> parts, unsigned depth) {
    constexpr unsigned kDeepestDefinition = 4;
    budget_.poll();
    parts = conjuncts(terms_, parts);
    if (depth == kDeepestCase) return terms_.all(parts);
    for (Term& part : parts) {
      const std::optional<Solved> solved = as_definition(part);
      if (!solved) continue;
      part = Term::True;
      Rewriter rewritten(
          terms_, budget_, [&](Term term) { return collected(term); }, Kind::Input);
      const auto [leaf, value] = *solved;
      rewritten.define(leaf, value);
      for (Term& other : parts) other = rewritten(other);
      parts.push_back(terms_.inside(rewritten(value), terms_.range(leaf)));
      substituted_ = true;
      return eliminate(std::move(parts), depth + 1);
    }
    for (Term& part : parts) {
      const std::optional<Pivot> pivot = as_pivot(part);
      if (!pivot) continue;
      const Term equation = std::exchange(part, Term::True);
      Rewriter rewritten(
          terms_, budget_, [&](Term term) { return cancelled(term, *pivot); }, Kind::Input);
      for (Term& other : parts) other = rewritten(other);
      substituted_ = true;
      return terms_.both(equation, eliminate(std::move(parts), depth + 1));
    }
    for (Term& part : parts) {
      const std::span<const Term> alternatives = terms_.operands(part);
      if (terms_.kind(part) != Kind::Or || alternatives.size() > cases_left_) continue;
      if (!offers_definition(part, kDeepestDefinition)) continue;
      cases_left_ -= alternatives.size();
      std::vector<Term> cases;
      cases.reserve(alternatives.size());
      for (const Term alternative : alternatives) {
        part = alternative;
        cases.push_back(eliminate(parts, depth + 1));
      }
      return terms_.any(cases);
    }
    return terms_.all(parts);
  }

  // After a substitution an input may occur twice, as in `2 * (r - a) eq a`. It is solved for only as `2r - 3a eq 0`.
  Term collected(Term term) {
    const std::optional<LinearForm> form = linear_comparison(term);
    return form ? comparison_of(term, *form) : term;
  }

  // For an input that has no factor of 1: a multiple of the equation cancels it in a multiple of the comparison.
  Term cancelled(Term term, const Pivot& pivot) {
    const std::optional<LinearForm> form = linear_comparison(term);
    if (!form) return term;
    const auto own = std::ranges::find(form->summands, pivot.summand.term, &Summand::term);
    if (own == form->summands.end()) return term;
    const Term scaled = terms_.multiply(sum_of(terms_, *form), terms_.constant(std::abs(pivot.summand.factor)));
    const Value times = pivot.summand.factor > 0 ? own->factor : -own->factor;
    const Term zero = terms_.multiply(sum_of(terms_, pivot.equation), terms_.constant(times));
    const std::optional<LinearForm> rest = difference(terms_, scaled, zero, 2 * kMostSummands);
    return rest ? comparison_of(term, *rest) : term;
  }

  // The left side less the right.
  std::optional<LinearForm> linear_comparison(Term term) {
    if (!is_comparison(terms_.kind(term)) || terms_.is_boolean(terms_.operand(term, 0))) return std::nullopt;
    return difference(terms_, terms_.operand(term, 0), terms_.operand(term, 1), kMostSummands);
  }

  Term comparison_of(Term model, const LinearForm& form) {
    return terms_.rebuild(model, {{sum_of(terms_, form), Term::False}});
  }

  Terms& terms_;
  Focus& focus_;
  Budget& budget_;
  std::size_t cases_left_ = budget_.threshold(kMostEliminationCases);
  bool substituted_ = false;
};

}  // namespace

Term eliminate_later_inputs(Terms& terms, Focus& focus, std::span<const Term> constraints, Budget& budget) {
  return Eliminator(terms, focus, budget).run(constraints);
}

}  // namespace stcsp::detail
