#include "questions/verify/failure_system.hpp"

#include <utility>
#include <vector>

#include "normalise/terms/walk.hpp"
#include "questions/verify/enabled.hpp"
#include "support/bit_field.hpp"
#include "symbolic/circuit/step_terms.hpp"

namespace stcsp::detail {
namespace {

// A stopped node allows every letter. Where those are more than this, it gets just one. Else it keeps them all, since
// a fixed value for an index would spoil a symmetry.
constexpr Threshold<double> kMostStoppedLetters{"verify.letters", 65536, 1};

}  // namespace

std::optional<TransitionSystem> stop_at_failure(GameSystem game, bool deadlock, Budget& budget) {
  TransitionSystem& system = game.system;
  Terms& terms = system.terms;
  const auto leaf_of_register = [&](std::size_t index) {
    return terms.leaf(Kind::Register, index, 0, system.registers[index].range);
  };
  const Term clock = leaf_of_register(0);
  const Term at_start = terms.is_constant(clock) ? Term::False : terms.lt(clock, terms.constant(1));
  const StepTerms later = specialise_step(system, {}, StepTimes::Later, budget);
  // The later step has a leaf of its own for the clock, with a narrower range.
  const auto widen = [&](Term term) {
    return terms.kind(term) == Kind::Register ? leaf_of_register(terms.index(term)) : term;
  };
  Rewriter at_any_time(terms, budget, widen, Kind::Register);

  const Term owed = terms.leaf(Kind::Register, system.registers.size(), 0, kTruthValues);
  Term stopped = terms.negation(owed);
  if (deadlock) {
    const std::optional<Term> enabled = enabled_term(terms, later.constraints, budget);
    if (!enabled) return std::nullopt;
    stopped = terms.either(stopped, terms.negation(terms.either(at_start, at_any_time(*enabled))));
  }

  for (Term& constraint : system.constraints) constraint = terms.either(terms.negation(at_start), constraint);
  for (const Term constraint : later.constraints) {
    system.constraints.push_back(terms.any({{at_start, stopped, at_any_time(constraint)}}));
  }
  // An equation that defines an input stays unguarded, so that the engines still replace that input.
  std::vector<Term> free_inputs;
  double letters = 1;
  for (std::size_t index = 0; index < system.inputs.size(); ++index) {
    const Range range = system.inputs[index];
    const Term input = terms.leaf(Kind::Input, index, 0, range);
    if (later.inputs[index] == input) {
      free_inputs.push_back(input);
      letters *= static_cast<double>(spread(range)) + 1;
    } else {
      const Term value = terms.clamp(at_any_time(later.inputs[index]), range);
      system.constraints.push_back(terms.either(at_start, terms.eq(input, value)));
    }
  }
  if (letters <= budget.threshold(kMostStoppedLetters)) free_inputs.clear();
  for (const Term input : free_inputs) {
    const Term least = terms.eq(input, terms.constant(terms.range(input).min));
    system.constraints.push_back(terms.any({{at_start, terms.negation(stopped), least}}));
  }
  system.constraints = conjuncts(terms, system.constraints);

  for (std::size_t index = 1; index < system.registers.size(); ++index) {
    Register& held = system.registers[index];
    held.next = terms.choose(stopped, leaf_of_register(index), held.next);
    held.owes_until = held.counts_round = false;
  }
  system.registers.push_back({.range = kTruthValues,
                              .initial = 1,
                              .next = terms.both(terms.negation(stopped), terms.all(game.assumptions)),
                              .owes_until = true,
                              .meaning = {RegisterMeaning::Role::Until}});
  return std::move(system);
}

}  // namespace stcsp::detail
