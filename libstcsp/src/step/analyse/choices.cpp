#include "step/analyse/choices.hpp"

#include <algorithm>
#include <bit>
#include <unordered_set>
#include <utility>

#include "normalise/pass_list.hpp"
#include "step/analyse/candidates.hpp"
#include "step/analyse/elimination.hpp"
#include "step/analyse/variation.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class ChoiceAnalyser {
 public:
  ChoiceAnalyser(TransitionSystem& system, PhaseChoices& analysis, const TrieCache& cache, Budget& budget)
      : terms_(system.terms),
        tries_(cache.tries),
        passes_(system.passes),
        analysis_(analysis),
        budget_(budget),
        levels_(levels_of(terms_, analysis.order)),
        focus_(terms_, levels_, budget),
        readers_(analysis.order.size() + 1),
        checks_(analysis.order.size() + 1) {}

  void run() {
    list_readers();
    for (std::size_t level = 1; level < readers_.size(); ++level) {
      budget_.poll();
      const Term input = analysis_.order[level - 1];
      const Term alive = checks_at(level - 1);
      ChoiceNotes& notes = analysis_.notes.emplace_back();
      const bool selects = analysis_.moves && analysis_.moves->place == level - 1;
      analysis_.choices.push_back(selects ? choose_move(*analysis_.moves, input, readers_[level], alive)
                                          : choose_value(input, readers_[level], alive));
      for (const std::size_t place : checks_[level]) {
        if (analysis_.phase.constraints[place] != Term::True) notes.checked.add(analysis_.phase.constraints[place]);
      }
    }
    analysis_.last_check = checks_at(analysis_.order.size());
  }

 private:
  // The terms that read one input.
  struct Readers {
    std::vector<std::size_t> constraints;
    std::vector<Term> results;
    bool incomplete = false;
  };

  void list_readers() {
    LeafFinder leaves(terms_, budget_);
    const auto enlist = [&](Term term, const auto& add) {
      const std::vector<Term> inputs = leaves(term, Kind::Input);
      for (const Term input : inputs) {
        Readers& readers = readers_[levels_[input]];
        if (inputs.size() > budget_.threshold(kMostAnalysedInputs) && levels_[input] != levels_[term]) {
          readers.incomplete = true;
        } else {
          add(readers);
        }
      }
    };
    const Phase& phase = analysis_.phase;
    for (std::size_t place = 0; place < phase.constraints.size(); ++place) {
      enlist(phase.constraints[place], [&](Readers& readers) { readers.constraints.push_back(place); });
      checks_[levels_[phase.constraints[place]]].push_back(place);
    }
    const auto add_result = [&](Term term) {
      enlist(term, [&](Readers& readers) { readers.results.push_back(term); });
    };
    std::ranges::for_each(phase.next, add_result);
    for (std::size_t index = 0; index < phase.inputs.size(); ++index) {
      if (!phase.is_open(terms_, index)) add_result(phase.inputs[index]);
    }
  }

  Term checks_at(std::size_t level) {
    std::vector<Term> checks;
    for (const std::size_t place : checks_[level]) checks.push_back(analysis_.phase.constraints[place]);
    return terms_.all(checks);
  }

  // Reads a constraint as "the input is on an arc of a known trie node".
  std::optional<Choice<Term>::TrieNode> as_trie_node(Term constraint) {
    const auto alternatives =
        terms_.kind(constraint) == Kind::Or ? terms_.operands(constraint) : std::span(&constraint, 1);
    TermList negated_guards;
    TermList open;
    for (const Term part : alternatives) (focus_.known(part) ? negated_guards : open).push_back(part);
    if (open.size() != 1 || terms_.kind(open[0]) != Kind::Ne) return std::nullopt;
    const Term walk = terms_.operand(open[0], 0);
    if (terms_.kind(walk) != Kind::Descend || terms_.operand(walk, 1) != focus_.input()) return std::nullopt;
    if (!focus_.known(terms_.operand(walk, 0))) return std::nullopt;
    const Term unguarded = terms_.any(span_of(negated_guards));
    return {{terms_.index(walk), terms_.choose(unguarded, terms_.constant(Trie::kAnyRow), terms_.operand(walk, 0))}};
  }

  std::vector<Term> roots_of(const Readers& readers) {
    std::vector<Term> roots = readers.results;
    for (const std::size_t place : readers.constraints) roots.push_back(analysis_.phase.constraints[place]);
    return roots;
  }

  Choice<Term> choose_value(Term input, const Readers& readers, Term alive) {
    Choice<Term> choice = narrow(input, readers, alive, true);
    choice.single = Term::True;
    if (!readers.incomplete) {
      const std::vector<Term> roots = roots_of(readers);
      focus_.turn_to(input, roots);
      group_values(terms_, tries_, focus_, roots, choice, budget_);
    }
    choice.always_single = choice.single == Term::True;
    return choice;
  }

  // The moves take most constraints. The others narrow the selector as they would any input.
  Choice<Term> choose_move(const MoveSet& moves, Term input, const Readers& readers, Term alive) {
    const std::unordered_set<Term> implied(moves.implied.begin(), moves.implied.end());
    const std::unordered_set<Term> only_checked(moves.only_checked.begin(), moves.only_checked.end());
    Readers others;
    for (const std::size_t place : readers.constraints) {
      Term& constraint = analysis_.phase.constraints[place];
      if (implied.contains(constraint)) {
        constraint = Term::True;
      } else if (!only_checked.contains(constraint)) {
        others.constraints.push_back(place);
      }
    }
    Choice<Term> choice = narrow(input, others, alive, false);
    choice.single = Term::True;
    choice.always_single =
        std::ranges::all_of(moves.moves, [](const MoveSet::Move& move) { return spread(move.values) == 0; });
    return choice;
  }

  // The values that the constraints leave. One that is solved exactly is never checked.
  Choice<Term> narrow(Term input, const Readers& readers, Term alive, bool may_use_mask) {
    Choice<Term> choice{.domain = terms_.range(input)};
    std::vector<Term> roots = roots_of(readers);
    focus_.turn_to(input, roots);
    const Term consequence = may_use_mask ? consequence_for(input, readers) : Term::True;
    if (consequence != Term::True) {
      budget_.note_pass(kEquationsPass.name);
      roots.push_back(consequence);
      focus_.turn_to(input, roots);
    }
    for (const std::size_t place : readers.constraints) {
      Term& constraint = analysis_.phase.constraints[place];
      if (const auto node = as_trie_node(constraint)) {
        choice.nodes.push_back(*node);
        analysis_.notes.back().narrowing.add(constraint);
        constraint = Term::True;
      }
    }
    ValueSets sets(terms_, choice.domain, may_use_mask && choice.nodes.empty() && ValueSets::fits_mask(choice.domain),
                   budget_);
    Candidates candidates(terms_, focus_, sets, budget_);
    ValueSet common = sets.when(alive);
    const auto solve = [&](Term constraint) {
      ValueSet allowed = candidates(constraint);
      const bool exact = allowed.exact;
      if (!sets.has_every_value(allowed)) analysis_.notes.back().narrowing.add(constraint);
      if (allowed.spans.size() > 1) {
        choice.unions.push_back(std::move(allowed.spans));
      } else {
        common = sets.meet(common, allowed);
      }
      return exact;
    };
    for (const std::size_t place : readers.constraints) {
      Term& constraint = analysis_.phase.constraints[place];
      if (solve(constraint)) constraint = Term::True;
    }
    const std::size_t stated_unions = choice.unions.size();
    if (consequence != Term::True) solve(consequence);
    choice.last_union_is_implied = choice.unions.size() > stated_unions;
    if (sets.as_masks()) choice.mask = common.mask;
    if (!common.spans.empty()) choice.bounds = common.spans[0];
    return choice;
  }

  // What the constraints that wait for later inputs say about this one, together with those on these later inputs.
  Term consequence_for(Term input, const Readers& readers) {
    if (spread(terms_.range(input)) < budget_.threshold(kNarrowestEliminatedFor) || !passes_.enabled(kEquationsPass))
      return Term::True;
    std::vector<Term> open;
    const auto add = [&](const Readers& from) {
      for (const std::size_t place : from.constraints) {
        const Term constraint = analysis_.phase.constraints[place];
        if (open.size() == budget_.threshold(kMostEliminationConstraints)) return;
        if (!focus_.decided(constraint) && std::ranges::find(open, constraint) == open.end())
          open.push_back(constraint);
      }
    };
    add(readers);
    for (std::size_t place = 0, own = open.size(); place < own; ++place) add(readers_[levels_[open[place]]]);
    return eliminate_later_inputs(terms_, focus_, open, budget_);
  }

  Terms& terms_;
  std::span<const Trie> tries_;
  const PassSelection& passes_;
  PhaseChoices& analysis_;
  Budget& budget_;
  Derived<std::uint32_t> levels_;
  Focus focus_;
  std::vector<Readers> readers_;                  // by level
  std::vector<std::vector<std::size_t>> checks_;  // by level, the constraints that become known there
};

// A few small choices are scanned sooner than they are propagated.
std::optional<Network> network_for_run_time(Terms& terms, const PhaseChoices& analysis, Budget& budget) {
  std::size_t bits = 0;
  for (std::size_t place = 0; place < analysis.order.size(); ++place) {
    if (!analysis.moves || analysis.moves->place != place) bits += bits_for(terms.range(analysis.order[place]));
  }
  if (bits < budget.threshold(kFewestPropagatedBits)) return std::nullopt;
  std::vector<Term> constraints = analysis.phase.whole_constraints;
  std::unordered_set<Term> implied;
  if (analysis.moves) implied.insert(analysis.moves->implied.begin(), analysis.moves->implied.end());
  std::erase_if(constraints, [&](Term term) { return implied.contains(term) || !terms.has(term, Kind::Input); });
  if (constraints.empty()) return std::nullopt;
  return build_network(terms, constraints, budget);
}

// A table that the moves imply needs no trie, unless it can narrow an earlier choice.
void drop_implied_constraints(const Terms& terms, PhaseChoices& analysis, Budget& budget) {
  LeafFinder leaves(terms, budget);
  std::unordered_set<Term> dropped;
  std::erase_if(analysis.moves->implied,
                [&](Term term) { return leaves(term, Kind::Input).size() == 1 && dropped.insert(term).second; });
  std::erase_if(analysis.phase.constraints, [&](Term term) { return dropped.contains(term); });
}

PhaseChoices analyse_phase(TransitionSystem& system, Range times, TrieCache& cache, Budget& budget) {
  PhaseChoices analysis{.times = times, .phase = simplify_phase(system, times, budget)};
  analysis.order = order_choices(system, analysis.phase, budget);
  if (system.passes.enabled(kMovesPass)) analysis.moves = find_moves(system, analysis.phase, analysis.order, budget);
  if (system.passes.enabled(kPropagatePass)) analysis.network = network_for_run_time(system.terms, analysis, budget);
  if (analysis.moves) budget.note_pass(kMovesPass.name);
  if (analysis.network) budget.note_pass(kPropagatePass.name);
  if (analysis.moves) drop_implied_constraints(system.terms, analysis, budget);
  walk_tables(system.terms, analysis, cache, budget);
  ChoiceAnalyser(system, analysis, cache, budget).run();
  return analysis;
}

}  // namespace

std::vector<PhaseChoices> analyse_phases(TransitionSystem& system, TrieCache& cache, Budget& budget) {
  const Value horizon = system.registers[0].range.max;
  std::vector<PhaseChoices> analyses;
  const auto add = [&](Range times) { analyses.push_back(analyse_phase(system, times, cache, budget)); };
  for (Value time = 0; time < std::min<Value>(horizon, 2); ++time) add({time, time});
  if (horizon > 2) add({2, horizon - 1});
  add({horizon, horizon});
  return analyses;
}

}  // namespace stcsp::detail
