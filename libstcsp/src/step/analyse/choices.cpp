#include "step/analyse/choices.hpp"

#include <algorithm>
#include <utility>

#include "step/analyse/candidates.hpp"
#include "step/analyse/variation.hpp"

namespace stcsp::detail {
namespace {

// Analysing a term once for each of its inputs takes time with the square of its size.
constexpr std::size_t kMostAnalysedInputs = 3000;

class Planner {
 public:
  Planner(Terms& terms, PhaseChoices& analysis, Budget& budget)
      : terms_(terms),
        analysis_(analysis),
        budget_(budget),
        levels_(levels_of(terms, analysis.order)),
        focus_(terms, levels_, budget),
        readers_(analysis.order.size() + 1),
        checks_(analysis.order.size() + 1) {}

  void run() {
    list_readers();
    for (std::size_t level = 1; level < readers_.size(); ++level) {
      budget_.poll();
      analysis_.choices.push_back(choose(analysis_.order[level - 1], readers_[level], checks_at(level - 1)));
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
        if (inputs.size() > kMostAnalysedInputs && levels_[input] != levels_[term]) {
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
    TermList excuses;
    TermList open;
    for (const Term part : alternatives) (focus_.known(part) ? excuses : open).push_back(part);
    if (open.size() != 1 || terms_.kind(open[0]) != Kind::Ne) return std::nullopt;
    const Term walk = terms_.operand(open[0], 0);
    if (terms_.kind(walk) != Kind::Descend || terms_.operand(walk, 1) != focus_.input()) return std::nullopt;
    if (!focus_.known(terms_.operand(walk, 0))) return std::nullopt;
    const Term excused = terms_.any(span_of(excuses));
    return {{terms_.index(walk), terms_.choose(excused, terms_.constant(Trie::kAnyRow), terms_.operand(walk, 0))}};
  }

  std::vector<Term> roots_of(const Readers& readers) {
    std::vector<Term> roots = readers.results;
    for (const std::size_t place : readers.constraints) roots.push_back(analysis_.phase.constraints[place]);
    return roots;
  }

  Choice<Term> choose(Term input, const Readers& readers, Term alive) {
    focus_.turn_to(input, roots_of(readers));
    Choice<Term> choice{.domain = terms_.range(input)};
    for (const std::size_t place : readers.constraints) {
      Term& constraint = analysis_.phase.constraints[place];
      if (const auto node = as_trie_node(constraint)) {
        choice.nodes.push_back(*node);
        constraint = Term::True;
      }
    }
    ValueSets sets(terms_, choice.domain, choice.nodes.empty() && ValueSets::fits_mask(choice.domain));
    Candidates candidates(terms_, focus_, sets, budget_);
    ValueSet common = sets.when(alive);
    for (const std::size_t place : readers.constraints) {
      Term& constraint = analysis_.phase.constraints[place];
      ValueSet allowed = candidates(constraint);
      if (allowed.exact) constraint = Term::True;
      if (allowed.spans.size() > 1) {
        choice.unions.push_back(std::move(allowed.spans));
      } else {
        common = sets.meet(common, allowed);
      }
    }
    if (sets.as_masks()) choice.mask = common.mask;
    if (!common.spans.empty()) choice.bounds = common.spans[0];

    choice.single = Term::True;
    if (!readers.incomplete) {
      const std::vector<Term> roots = roots_of(readers);
      focus_.turn_to(input, roots);
      group_values(terms_, focus_, roots, choice, budget_);
    }
    choice.always_single = choice.single == Term::True;
    return choice;
  }

  Terms& terms_;
  PhaseChoices& analysis_;
  Budget& budget_;
  Derived<std::uint32_t> levels_;
  Focus focus_;
  std::vector<Readers> readers_;                  // by level
  std::vector<std::vector<std::size_t>> checks_;  // by level, the constraints that become known there
};

}  // namespace

PhaseChoices analyse_phase(TransitionSystem& system, Range times, TrieShelf& shelf, Budget& budget) {
  PhaseChoices analysis{.phase = simplify_phase(system, times, budget)};
  analysis.order = order_choices(system, analysis.phase, budget);
  walk_tables(system.terms, analysis, shelf, budget);
  Planner(system.terms, analysis, budget).run();
  return analysis;
}

}  // namespace stcsp::detail
