#include "normalise/specialise.hpp"

#include <algorithm>
#include <utility>

#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

Specialiser::Specialiser(TransitionSystem& system, std::span<const Range> known, Budget& budget,
                         std::vector<Term> others)
    : step{system.constraints, {}, {}, std::move(others)},
      terms_(system.terms),
      budget_(budget),
      leaves_(terms_, budget) {
  for (const Register& held : system.registers) step.next.push_back(held.next);
  for (const Range range : system.inputs) step.inputs.push_back(terms_.leaf(Kind::Input, step.inputs.size(), 0, range));
  for (std::size_t index = 0; index < known.size(); ++index) {
    const Term narrowed = terms_.leaf(Kind::Register, index, 0, known[index]);
    replace(terms_.leaf(Kind::Register, index, 0, system.registers[index].range), narrowed);
  }
  substitute();
}

void Specialiser::replace(Term leaf, Term value) {
  if (leaf != value) meanings_[leaf] = value;
}

void Specialiser::substitute() {
  constexpr std::uint64_t kWorkPerTerm = 250;
  Rewriter rewritten(terms_, budget_, [&](Term term) {
    budget_.spend(kWorkPerTerm);
    return term;
  });
  for (const auto& [leaf, meaning] : std::exchange(meanings_, {})) rewritten.define(leaf, meaning);
  for (auto* list : {&step.constraints, &step.others, &step.next, &step.inputs}) {
    for (Term& term : *list) term = rewritten(term);
  }
  step.constraints = conjuncts(terms_, step.constraints);
}

// Whether `value` depends on `leaf`, directly or through this round's definitions. A long way through those is not
// followed: the equation waits for the next round.
bool Specialiser::may_lead_to(Term value, Term leaf) {
  const bool indirectly = read_by_definitions_.contains(leaf);
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending{value}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    for (const Term input : leaves_(term, Kind::Input)) {
      if (input == leaf) return true;
      const auto meaning = meanings_.find(input);
      if (indirectly && meaning != meanings_.end() && seen.insert(input).second) pending.push_back(meaning->second);
    }
    if (seen.size() > budget_.threshold(kMostFollowedDefinitions)) return true;
  }
  return false;
}

bool Specialiser::define_inputs(const Filter& allowed) {
  const auto open = [&](Term leaf) { return terms_.kind(leaf) == Kind::Input && !meanings_.contains(leaf); };
  const auto gain = [&](const Solved& solved) {
    return std::pair{spread(terms_.range(solved.leaf)), terms_.index(solved.leaf)};
  };
  read_by_definitions_.clear();
  for (Term& constraint : step.constraints) {
    budget_.poll();
    std::vector<Solved> solutions = solutions_of(terms_, constraint, open);
    if (open(constraint)) solutions.push_back({constraint, Term::True});
    std::ranges::stable_sort(solutions, std::greater{}, gain);
    for (const Solved& solved : solutions) {
      if (!allowed(constraint, solved) || may_lead_to(solved.value, solved.leaf)) continue;
      replace(solved.leaf, solved.value);
      for (const Term input : leaves_(solved.value, Kind::Input)) read_by_definitions_.insert(input);
      constraint = terms_.inside(solved.value, terms_.range(solved.leaf));
      break;
    }
  }
  return !meanings_.empty();
}

void Specialiser::define_in_rounds(int most_rounds, const Filter& allowed) {
  for (int round = 0; round < most_rounds && define_inputs(allowed); ++round) substitute();
}

SpecialisedStep specialise(TransitionSystem& system, Range times, Budget& budget, std::vector<Term> others) {
  Specialiser specialiser(system, {{times}}, budget, std::move(others));
  specialiser.define_in_rounds(budget.threshold(kSimplifyingRounds));
  return std::move(specialiser.step);
}

}  // namespace stcsp::detail
