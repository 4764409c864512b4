#include "normalise/terms/walk.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

constexpr unsigned kTallestWalked = 128;
constexpr std::size_t kMostRememberedLeaves = 64;

// Comparisons of truth values are exclusive ors, so `term == value` can be solved for any leaf below them.
void solve_parity(Terms& terms, Term term, Term value, int depth, const std::function<bool(Term)>& wanted,
                  std::vector<Solved>& solutions) {
  const std::span<const Term> sides = terms.operands(term);
  if (sides.empty() && !terms.is_constant(term) && wanted(term)) solutions.push_back({term, value});
  const Kind kind = terms.kind(term);
  if (depth == 0 || (kind != Kind::Eq && kind != Kind::Ne)) return;
  if (!terms.is_boolean(sides[0]) || !terms.is_boolean(sides[1])) return;
  for (std::size_t side = 0; side < 2; ++side) {
    const Term other = sides[1 - side];
    const Term required = kind == Kind::Eq ? terms.eq(other, value) : terms.ne(other, value);
    solve_parity(terms, sides[side], required, depth - 1, wanted, solutions);
  }
}

}  // namespace

Term Rewriter::operator()(Term root) {
  const auto skipped = [&](Term term) { return only_ && !terms_.has(term, *only_); };
  if (skipped(root)) return root;
  return results_.solve(root, [&](Term term) {
    if (const auto meaning = meanings_.find(term); meaning != meanings_.end()) return results_.ask(meaning->second);
    TermList parts;
    for (const Term part : terms_.operands(term)) parts.push_back(skipped(part) ? part : results_.ask(part));
    if (results_.waiting()) return term;
    const Term rebuilt = terms_.rebuild(term, span_of(parts));
    // An operator that simplifies to one of its operands has been finished already.
    const bool finished = !parts.empty() && terms_.operands(rebuilt).empty();
    return finish_ && !finished ? finish_(rebuilt) : rebuilt;
  });
}

// The leaves come in the order in which a plain walk would meet them.
LeafFinder::FewLeaves LeafFinder::few_leaves(Term root, Kind kind) {
  Recurrence<Term, FewLeaves>& known = remembered_.try_emplace(kind, budget_).first->second;
  return known.solve(root, [&](Term term) -> FewLeaves {
    ++effort;
    if (terms_.kind(term) == kind) return TermList{term};
    TermList all;
    bool few = true;
    for (auto part = terms_.operands(term).rbegin(); part != terms_.operands(term).rend(); ++part) {
      if (!terms_.has(*part, kind)) continue;
      const FewLeaves own = known.ask(*part);
      few = few && own && all.size() <= kMostRememberedLeaves;
      if (!few) continue;
      const std::ptrdiff_t earlier = std::ssize(all);
      for (const Term leaf : *own) {
        if (std::find(all.begin(), all.begin() + earlier, leaf) == all.begin() + earlier) all.push_back(leaf);
      }
    }
    return few && all.size() <= kMostRememberedLeaves ? FewLeaves(std::move(all)) : std::nullopt;
  });
}

std::vector<Term> LeafFinder::operator()(Term root, Kind kind) {
  if (terms_.height(root) > kTallestWalked && terms_.has(root, kind)) {
    if (const FewLeaves few = few_leaves(root, kind)) return {few->begin(), few->end()};
  }
  last_visit_.resize(terms_.size());
  ++visit_;
  std::vector<Term> leaves;
  TermList pending{root};
  while (!pending.empty()) {
    ticker_.tick();
    const Term term = pending.back();
    pending.pop_back();
    if (!terms_.has(term, kind) || std::exchange(last_visit_[number(term)], visit_) == visit_) continue;
    ++effort;
    if (terms_.kind(term) == kind) leaves.push_back(term);
    pending.insert(pending.end(), terms_.operands(term).begin(), terms_.operands(term).end());
  }
  return leaves;
}

std::vector<Term> conjuncts(Terms& terms, std::span<const Term> constraints) {
  std::vector<Term> parts;
  std::vector<Term> pending(constraints.rbegin(), constraints.rend());
  std::vector<bool> seen;
  while (!pending.empty()) {
    const Term term = terms.truth(pending.back());
    pending.pop_back();
    seen.resize(terms.size());
    if (term == Term::True || seen[number(term)]) continue;
    if (term == Term::False) return {term};
    seen[number(term)] = true;
    const std::span<const Term> operands = terms.operands(term);
    if (terms.kind(term) == Kind::And) {
      pending.insert(pending.end(), operands.rbegin(), operands.rend());
    } else if (terms.kind(term) == Kind::Eq && operands[1] == Term::False && terms.kind(operands[0]) == Kind::Or) {
      for (const Term denied : terms.operands(operands[0])) pending.push_back(terms.negation(denied));
    } else if (terms.kind(term) == Kind::Le && terms.kind(operands[0]) == Kind::Max && terms.is_constant(operands[1])) {
      for (const Term part : terms.operands(operands[0])) pending.push_back(terms.le(part, operands[1]));
    } else if (terms.kind(term) == Kind::Le && terms.kind(operands[1]) == Kind::Min && terms.is_constant(operands[0])) {
      for (const Term part : terms.operands(operands[1])) pending.push_back(terms.le(operands[0], part));
    } else {
      parts.push_back(term);
    }
  }
  return parts;
}

// Adding is invertible even where it wraps, so no range matters here.
std::vector<Solved> solutions_of(Terms& terms, Term equation, const std::function<bool(Term)>& wanted) {
  constexpr std::size_t kMostSolutions = 16;
  constexpr int kDeepestParity = 3;
  std::vector<Solved> solutions;
  for (std::size_t side = 0; side < 2 && terms.kind(equation) == Kind::Eq; ++side) {
    const Term here = terms.operand(equation, side);
    const Term there = terms.operand(equation, 1 - side);
    const std::span<const Term> summands = terms.kind(here) == Kind::Add ? terms.operands(here) : std::span(&here, 1);
    for (std::size_t place = 0; place < summands.size() && solutions.size() < kMostSolutions; ++place) {
      const bool negated = terms.kind(summands[place]) == Kind::Negate;
      const Term leaf = negated ? terms.operand(summands[place], 0) : summands[place];
      if (!terms.operands(leaf).empty() || terms.is_constant(leaf) || !wanted(leaf)) continue;
      std::vector<Term> others(summands.begin(), summands.end());
      others[place] = Term::False;
      const Term rest = terms.sum(others);
      solutions.push_back({leaf, negated ? terms.subtract(rest, there) : terms.subtract(there, rest)});
    }
  }
  if (!terms.operands(equation).empty()) solve_parity(terms, equation, Term::True, kDeepestParity, wanted, solutions);
  return solutions;
}

}  // namespace stcsp::detail
