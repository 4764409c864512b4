#include "step/analyse/elimination.hpp"

#include <algorithm>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

#include "step/pass_list.hpp"

namespace stcsp::detail {
namespace {

bool is_comparison(Kind kind) { return kind == Kind::Eq || kind == Kind::Ne || kind == Kind::Le || kind == Kind::Lt; }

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

  [[nodiscard]] bool is_connective(Term term) const {
    return terms_.kind(term) == Kind::And || terms_.kind(term) == Kind::Or;
  }

  bool worthwhile(std::span<const Term> constraints) {
    bool linked = false;
    bool solvable = false;
    std::unordered_set<Term> seen;
    for (std::vector<Term> pending(constraints.begin(), constraints.end()); !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (focus_.known(term) || !seen.insert(term).second) continue;
      if (seen.size() > kMostEliminationTerms) return false;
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
      if (terms_.tame(solved.value) && !contains(solved.value, solved.leaf)) return solved;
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
    if (!is_connective(term)) return as_definition(term).has_value();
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

  // After a substitution an input may occur twice, as in `2 * (r - a) eq a`. It can be solved for only as `2r - 3a eq
  // 0`.
  Term collected(Term term) {
    const Kind kind = terms_.kind(term);
    const std::span<const Term> parts = terms_.operands(term);
    if (kind == Kind::Multiply && terms_.is_constant(parts[1])) {
      const auto summands = terms_.kind(parts[0]) == Kind::Add ? terms_.operands(parts[0]) : parts.first(1);
      TermList products;
      for (const Term summand : summands) products.push_back(scaled(summand, parts[1]));
      return terms_.sum(span_of(products));
    }
    const auto open = [&](Term side) { return !focus_.known(side) && terms_.tame(side) && !terms_.is_boolean(side); };
    if (!is_comparison(kind) || !open(parts[0]) || !open(parts[1])) return term;
    return terms_.rebuild(term, {{terms_.subtract(parts[0], parts[1]), Term::False}});
  }

  Term scaled(Term term, Term factor) {
    if (terms_.kind(term) == Kind::Negate) {
      term = terms_.operand(term, 0);
      factor = terms_.negate(factor);
    }
    if (terms_.kind(term) != Kind::Multiply || !terms_.is_constant(terms_.operand(term, 1))) {
      return terms_.multiply(term, factor);
    }
    return terms_.multiply(terms_.operand(term, 0), terms_.multiply(terms_.operand(term, 1), factor));
  }

  Terms& terms_;
  Focus& focus_;
  Budget& budget_;
  std::size_t cases_left_ = kMostEliminationCases;
  bool substituted_ = false;
};

}  // namespace

Term eliminate_later_inputs(Terms& terms, Focus& focus, std::span<const Term> constraints, Budget& budget) {
  return Eliminator(terms, focus, budget).run(constraints);
}

}  // namespace stcsp::detail
