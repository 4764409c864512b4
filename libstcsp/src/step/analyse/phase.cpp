#include "step/analyse/phase.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>
#include <utility>

#include "normalise/pass_list.hpp"
#include "normalise/terms/literal.hpp"
#include "normalise/terms/walk.hpp"
#include "step/propagate/propagator.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class Simplifier {
 public:
  Simplifier(TransitionSystem& system, Budget& budget)
      : terms_(system.terms),
        propagates_(system.passes.enabled(kBoundsPass)),
        budget_(budget),
        leaves_(terms_, budget) {
    phase_.constraints = system.constraints;
    for (const Register& held : system.registers) phase_.next.push_back(held.next);
    for (const Range range : system.inputs) {
      phase_.inputs.push_back(terms_.leaf(Kind::Input, phase_.inputs.size(), 0, range));
    }
  }

  Phase run(Range clock, Range times) {
    meanings_[terms_.leaf(Kind::Register, 0, 0, clock)] = terms_.leaf(Kind::Register, 0, 0, times);
    substitute();
    // Propagation costs the most, so it waits until the others have done all they can.
    bool propagated = !propagates_;
    for (int round = 0; round < kSimplifyingRounds; ++round) {
      if (narrow_by_literals() || define_inputs()) {
        propagated = !propagates_;
      } else if (std::exchange(propagated, true) || !narrow_by_propagation()) {
        break;
      }
      substitute();
    }
    phase_.whole_constraints = phase_.constraints;
    split_all_different();
    return std::move(phase_);
  }

 private:
  void substitute() {
    Rewriter rewritten(terms_, budget_, nullptr);
    for (const auto& [leaf, meaning] : std::exchange(meanings_, {})) {
      if (leaf != meaning) rewritten.define(leaf, meaning);
    }
    for (auto* list : {&phase_.constraints, &phase_.next, &phase_.inputs}) {
      for (Term& term : *list) term = rewritten(term);
    }
    phase_.constraints = conjuncts(terms_, phase_.constraints);
  }

  bool narrow_by_literals() {
    std::map<Term, Range> narrowed;
    for (const Term constraint : phase_.constraints) {
      const std::optional<Literal> literal = as_literal(terms_, constraint);
      if (!literal || terms_.kind(literal->leaf) != Kind::Input) continue;
      Range& range = narrowed.try_emplace(literal->leaf, literal->range).first->second;
      range = overlap(range, literal->range);
    }
    if (std::ranges::any_of(narrowed, [](const auto& entry) { return entry.second.min > entry.second.max; })) {
      phase_.constraints = {Term::False};
      return false;
    }
    for (const auto& [leaf, range] : narrowed) meanings_[leaf] = terms_.leaf(Kind::Input, terms_.index(leaf), 0, range);
    return !narrowed.empty();
  }

  bool narrow_by_propagation() {
    if (std::ranges::none_of(phase_.constraints, [&](Term term) { return terms_.has(term, Kind::Input); }))
      return false;
    const Network network = build_network(terms_, phase_.constraints, budget_);
    Propagator propagator(network, terms_.arrays, budget_);
    const bool wide = std::ranges::any_of(network.nodes, [](const Network::Node& node) {
      return node.kind == Kind::Input && spread(node.range) >= kWideDomain;
    });
    if (!propagator.assume_roots() || (wide && !propagator.probe_alternatives())) {
      phase_.constraints = {Term::False};
      return false;
    }
    for (Network::Id id = 0; id < network.nodes.size(); ++id) {
      const Network::Node& node = network.nodes[id];
      if (node.kind != Kind::Input || propagator.bounds(id) == node.range) continue;
      meanings_[node.term] = terms_.leaf(Kind::Input, node.index, 0, propagator.bounds(id));
    }
    return !meanings_.empty();
  }

  // Whether `value` depends on `leaf`, directly or through this round's definitions.
  bool leads_to(Term value, Term leaf) {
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
    }
    return false;
  }

  bool define_inputs() {
    const auto open = [&](Term leaf) { return terms_.kind(leaf) == Kind::Input && !meanings_.contains(leaf); };
    const auto gain = [&](const Solved& solved) {
      return std::pair{spread(terms_.range(solved.leaf)), terms_.index(solved.leaf)};
    };
    read_by_definitions_.clear();
    for (Term& constraint : phase_.constraints) {
      budget_.poll();
      std::vector<Solved> solutions = solutions_of(terms_, constraint, open);
      std::ranges::stable_sort(solutions, std::greater{}, gain);
      for (const auto& [leaf, value] : solutions) {
        // A value that may wrap would hide the equation from the analysis of the inputs in it.
        if (terms_.range(value).min == kAnyValue.min || leads_to(value, leaf)) continue;
        meanings_[leaf] = value;
        for (const Term input : leaves_(value, Kind::Input)) read_by_definitions_.insert(input);
        constraint = terms_.inside(value, terms_.range(leaf));
        break;
      }
    }
    return !meanings_.empty();
  }

  // Each pair rules out a value as soon as one of the two is chosen. A guard goes to every pair.
  void split_all_different() {
    std::vector<Term> parts;
    for (const Term constraint : phase_.constraints) {
      TermList alternatives{constraint};
      if (terms_.kind(constraint) == Kind::Or && terms_.operands(constraint).size() <= kLongestSplitGuard) {
        alternatives.assign(terms_.operands(constraint).begin(), terms_.operands(constraint).end());
      }
      const auto whole = std::ranges::find_if(alternatives, [&](Term term) {
        return terms_.kind(term) == Kind::AllDifferent && terms_.operands(term).size() <= kLargestSplitAllDifferent;
      });
      if (whole == alternatives.end()) {
        parts.push_back(constraint);
        continue;
      }
      budget_.poll();
      const std::span<const Term> members = terms_.operands(*whole);
      for (std::size_t second = 1; second < members.size(); ++second) {
        for (const Term first : members.first(second)) {
          *whole = terms_.ne(first, members[second]);
          parts.push_back(terms_.any(span_of(alternatives)));
        }
      }
    }
    phase_.constraints = conjuncts(terms_, parts);
  }

  Terms& terms_;
  bool propagates_;
  Budget& budget_;
  LeafFinder leaves_;
  Phase phase_;
  std::map<Term, Term> meanings_;
  std::unordered_set<Term> read_by_definitions_;
};

}  // namespace

Phase simplify_phase(TransitionSystem& system, Range times, Budget& budget) {
  return Simplifier(system, budget).run(system.registers[0].range, times);
}

}  // namespace stcsp::detail
