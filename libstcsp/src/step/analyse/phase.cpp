#include "step/analyse/phase.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "normalise/pass_list.hpp"
#include "normalise/terms/literal.hpp"
#include "normalise/terms/walk.hpp"
#include "normalise/thresholds.hpp"
#include "step/propagate/propagator.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class Simplifier {
 public:
  Simplifier(TransitionSystem& system, Range times, Budget& budget)
      : terms_(system.terms),
        propagates_(system.passes.enabled(kTightenPass)),
        budget_(budget),
        specialiser_(system, {{times}}, budget) {}

  Phase run() {
    // A value that may wrap would hide the equation from the analysis of the inputs in it.
    const auto cannot_wrap = [&](Term, const Solved& solved) {
      return terms_.range(solved.value).min != kAnyValue.min;
    };
    // Propagation costs the most, so it waits until the others have done all they can.
    bool propagated = !propagates_;
    for (int round = 0; round < budget_.threshold(kSimplifyingRounds); ++round) {
      if (narrow_by_literals() || specialiser_.define_inputs(cannot_wrap)) {
        propagated = !propagates_;
      } else if (std::exchange(propagated, true) || !narrow_by_propagation()) {
        break;
      }
      specialiser_.substitute();
    }
    std::vector<Term> whole = phase_.constraints;
    split_all_different();
    return {std::move(phase_), std::move(whole)};
  }

 private:
  bool narrow_by_literals() {
    std::map<Term, Range> narrowed;
    std::set<std::pair<Term, Value>> excluded;
    for (const Term constraint : phase_.constraints) {
      if (terms_.kind(constraint) == Kind::Ne && terms_.is_constant(terms_.operand(constraint, 1))) {
        excluded.emplace(terms_.operand(constraint, 0), terms_.value(terms_.operand(constraint, 1)));
      }
      const std::optional<Literal> literal = as_literal(terms_, constraint);
      if (!literal || terms_.kind(literal->leaf) != Kind::Input) continue;
      Range& range = narrowed.try_emplace(literal->leaf, literal->range).first->second;
      range = overlap(range, literal->range);
    }
    // `x ne 0` uncovers `x ne 1`, and a round for each would rewrite all that reads x again and again.
    for (auto& [leaf, range] : narrowed) {
      while (range.min < range.max && excluded.contains({leaf, range.min})) ++range.min;
      while (range.min < range.max && excluded.contains({leaf, range.max})) --range.max;
    }
    if (std::ranges::any_of(narrowed, [](const auto& entry) { return entry.second.min > entry.second.max; })) {
      phase_.constraints = {Term::False};
      return false;
    }
    for (const auto& [leaf, range] : narrowed)
      specialiser_.replace(leaf, terms_.leaf(Kind::Input, terms_.index(leaf), 0, range));
    return !narrowed.empty();
  }

  bool narrow_by_propagation() {
    if (std::ranges::none_of(phase_.constraints, [&](Term term) { return terms_.has(term, Kind::Input); }))
      return false;
    const Network network = build_network(terms_, phase_.constraints, budget_);
    Propagator propagator(network, terms_.arrays, budget_);
    const bool wide = std::ranges::any_of(network.nodes, [&](const Network::Node& node) {
      return node.kind == Kind::Input && spread(node.range) >= budget_.threshold(kWideDomain);
    });
    if (!propagator.assume_roots() || (wide && !propagator.probe_alternatives())) {
      budget_.note_pass(kTightenPass.name);
      phase_.constraints = {Term::False};
      return false;
    }
    bool narrowed = false;
    for (Network::Id id = 0; id < network.nodes.size(); ++id) {
      const Network::Node& node = network.nodes[id];
      if (node.kind != Kind::Input || propagator.bounds(id) == node.range) continue;
      specialiser_.replace(node.term, terms_.leaf(Kind::Input, node.index, 0, propagator.bounds(id)));
      narrowed = true;
    }
    if (narrowed) budget_.note_pass(kTightenPass.name);
    return narrowed;
  }

  // Each pair rules out a value as soon as one of the two is chosen. A guard goes to every pair.
  void split_all_different() {
    std::vector<Term> parts;
    for (const Term constraint : phase_.constraints) {
      TermList alternatives{constraint};
      if (terms_.kind(constraint) == Kind::Or &&
          terms_.operands(constraint).size() <= budget_.threshold(kLongestSplitGuard)) {
        alternatives.assign(terms_.operands(constraint).begin(), terms_.operands(constraint).end());
      }
      const auto whole = std::ranges::find_if(alternatives, [&](Term term) {
        return terms_.kind(term) == Kind::AllDifferent &&
               terms_.operands(term).size() <= budget_.threshold(kLargestSplitAllDifferent);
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
  Specialiser specialiser_;
  SpecialisedStep& phase_ = specialiser_.step;
};

}  // namespace

Phase simplify_phase(TransitionSystem& system, Range times, Budget& budget) {
  return Simplifier(system, times, budget).run();
}

}  // namespace stcsp::detail
