// Where the present fixes a next value, the node holds that value, and not all that it was computed from.
//
// `next x == f` is a definition, and so are `x == a fby f` and guarded equations that leave no case out. It is put in
// the place of `next x` in the other constraints, and its range is checked at once. So with `next x == x + u` and
// `x <= 9`, a letter u that is too large is rejected now, and no child is made that would fail a step later.
#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/guard_coverage.hpp"
#include "normalise/guarded_equations.hpp"
#include "normalise/terms/literal.hpp"
#include "normalise/thresholds.hpp"
#include "normalise/timeline.hpp"

namespace stcsp::detail {
namespace {

class TransitionFinder {
 public:
  TransitionFinder(Formulas& formulas, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        budget_(budget),
        leaves_(terms_, budget),
        timeline_(formulas, budget) {}

  void run() {
    formulas_.pinned.resize(formulas_.streams.size());
    turn_fby_ahead();
    find_definitions();
    distribute_guards();
    if (define_by_cases()) find_definitions();
    check_states_early();
    bound_guarded_variables();
    settle_fby();
    formulas_.always.insert(formulas_.always.end(), settled_.begin(), settled_.end());
    formulas_.always = conjuncts(terms_, formulas_.always);
  }

 private:
  struct GuardedEquation {
    std::size_t place;
    Term negated_guard;
    Term value;
  };

  struct GuardedEquations {
    std::map<Term, std::vector<GuardedEquation>> by_leaf;
    std::vector<Term> other_relations;
  };
  // A formula with `fby`, and what it says of time 0 and of t + 1.
  struct Turned {
    Term written;
    Term start;
    Term ahead;
  };

  // `x == a fby f` becomes `first x == first a` and `next x == f`, and likewise any formula that looks one step back.
  void turn_fby_ahead() {
    for (Term& formula : formulas_.always) {
      if (!terms_.has(formula, Kind::TimeIs) || terms_.has(formula, Kind::Cycle)) continue;
      if (formulas_.extent(formula).latest != 0 || !present(formula)) continue;
      const Term ahead = timeline_.shifted(formula, 1);
      if (timeline_.extent(formula).earliest < -1 && !as_definition(ahead)) continue;
      const Term start = timeline_.at_start(formula);
      turned_.push_back({std::exchange(formula, ahead), start, ahead});
      const std::optional<Literal> literal = as_literal(terms_, start);
      if (literal && literal->range.min == literal->range.max) starts_.emplace(literal->leaf, literal->range.min);
    }
  }

  // Time 0 would need a clock, so a formula that gained nothing is turned back, and so is a definition whose variable
  // starts at a constant: that becomes the initial value of its register.
  void settle_fby() {
    if (turned_.empty()) return;
    const std::unordered_set<Term> unchanged(formulas_.always.begin(), formulas_.always.end());
    std::unordered_set<Term> replaced;
    std::vector<Term> added;
    Rewriter started(terms_, budget_, nullptr, Kind::Anchor);
    for (const auto& [leaf, value] : definitions_) {
      const auto start = starts_.find(formulas_.anchor(terms_.index(leaf), 0));
      if (start == starts_.end() || terms_.has(value, Kind::Cycle) || terms_.has(value, Kind::Anchor)) continue;
      const Term initial = terms_.constant(start->second);
      const Term at_start = terms_.leaf(Kind::TimeIs, 0, 0, kTruthValues);
      const Term held = held_whole(terms_.choose(at_start, initial, timeline_.shifted(value, -1)));
      replaced.insert(terms_.eq(leaf, value));
      added.push_back(terms_.eq(formulas_.stream(terms_.index(leaf), 0), held));
      started.define(start->first, initial);
    }
    for (const Turned& turned : turned_) {
      const bool gained = turned.ahead == Term::True || !unchanged.contains(turned.ahead);
      if (!gained) replaced.insert(turned.ahead);
      added.push_back(gained ? started(turned.start) : turned.written);
    }
    for (std::vector<Term>* list : {&formulas_.always, &settled_}) {
      std::erase_if(*list, [&](Term formula) { return replaced.contains(formula); });
    }
    for (Term& formula : settled_) {
      if (!recurs(terms_, formula)) formula = started(formula);
    }
    settled_.insert(settled_.end(), added.begin(), added.end());
  }

  void find_definitions() {
    for (int round = 0; round < budget_.threshold(kDefinitionRounds) && take_definitions(); ++round)
      look_through_definitions();
  }

  bool present(Term term) { return formulas_.extent(term).need() <= 0; }

  std::optional<Solved> as_definition(Term equation) {
    return solve_for_next_value(formulas_, equation, [&](Term leaf) { return !definitions_.contains(leaf); });
  }

  Term held_whole(Term value) {
    formulas_.held_whole.insert(value);
    return value;
  }

  bool take_definitions() {
    const std::size_t before = definitions_.size();
    for (Term& formula : formulas_.always) {
      budget_.poll();
      const std::optional<Solved> solved = as_definition(formula);
      if (!solved) continue;
      const Range range = terms_.range(solved->leaf);
      const Term value = held_whole(terms_.clamp(solved->value, range));
      definitions_.emplace(solved->leaf, value);
      settled_.push_back(terms_.eq(solved->leaf, value));
      formula = terms_.inside(solved->value, range);
    }
    return definitions_.size() > before;
  }

  // Replaces the latest values by their definitions, step by step, if that leaves a formula which looks one step ahead
  // at most. Half the way would only make a window irregular.
  Term unrolled(Term formula) {
    if (formulas_.extent(formula).latest > budget_.threshold(kDeepestUnrolling) || terms_.has(formula, Kind::Register))
      return formula;
    Term rewritten = formula;
    for (Value lead = formulas_.extent(formula).latest; lead > 1; lead = formulas_.extent(rewritten).latest) {
      Rewriter defined(terms_, budget_, nullptr, Kind::Stream);
      for (const Term leaf : leaves_(rewritten, Kind::Stream)) {
        if (terms_.value(leaf) != lead) continue;
        const auto definition = definitions_.find(formulas_.stream(terms_.index(leaf), 1));
        if (definition == definitions_.end() || terms_.has(definition->second, Kind::Cycle)) return formula;
        defined.define(leaf, timeline_.shifted(definition->second, lead - 1));
      }
      rewritten = defined(rewritten);
    }
    looking_far_.insert(rewritten);
    return rewritten;
  }

  void look_through_definitions() {
    Rewriter defined(terms_, budget_, nullptr, Kind::Stream);
    for (const auto& [leaf, value] : definitions_) defined.define(leaf, value);
    const auto improve = [&](Term& formula, bool may_define) {
      if (formulas_.extent(formula).latest > 1) formula = unrolled(formula);
      if (formulas_.extent(formula).latest != 1) return;
      const Term rewritten = defined(formula);
      if (!present(rewritten) && !(may_define && as_definition(rewritten))) return;
      if (looking_far_.contains(formula)) looking_far_.insert(rewritten);
      formula = rewritten;
    };
    for (Term& formula : formulas_.always) {
      improve(formula, true);
      // A formula about fixed times may turn out to speak of the start alone.
      const Value time = formulas_.extent(formula).anchor;
      if (recurs(terms_, formula) || time < 1 || time > budget_.threshold(kDeepestUnrolling)) continue;
      const Term rewritten = defined(unrolled(timeline_.instance(formula, 0)));
      if (present(rewritten) && !terms_.has(rewritten, Kind::Cycle)) formula = timeline_.at_start(rewritten);
    }
    for (Until& until : formulas_.untils) {
      improve(until.holds, false);
      improve(until.goal, false);
    }
  }

  // A constraint on defined variables alone is checked on their next values, so a bad state never becomes a node.
  void check_states_early() {
    const auto successor = [&](Term leaf) { return definitions_.find(formulas_.stream(terms_.index(leaf), 1)); };
    const auto is_state = [&](Term leaf) { return terms_.value(leaf) == 0 && successor(leaf) != definitions_.end(); };
    const auto to_start = [&](Term term) {
      return terms_.kind(term) == Kind::Stream ? formulas_.anchor(terms_.index(term), 0) : term;
    };
    const auto to_next = [&](Term term) { return terms_.kind(term) == Kind::Stream ? successor(term)->second : term; };
    Rewriter at_start(terms_, budget_, to_start, Kind::Stream);
    Rewriter at_next(terms_, budget_, to_next, Kind::Stream);
    for (Term& formula : formulas_.always) {
      if (formulas_.extent(formula).latest != 0 || !present(formula) || reads_time(terms_, formula)) continue;
      if (looking_far_.contains(formula) || terms_.has(formula, Kind::Register)) continue;
      if (!std::ranges::all_of(leaves_(formula, Kind::Stream), is_state)) continue;
      settled_.push_back(at_start(formula));
      formula = at_next(formula);
    }
  }

  void distribute_guards() {
    std::vector<Term> parts;
    for (const Term formula : formulas_.always) {
      budget_.poll();
      const auto guarded = as_guarded(formulas_, formula);
      if (!guarded || terms_.kind(guarded->second) != Kind::And) {
        parts.push_back(formula);
        continue;
      }
      for (const Term part : conjuncts(terms_, {{guarded->second}}))
        parts.push_back(terms_.either(guarded->first, part));
    }
    formulas_.always = std::move(parts);
  }

  GuardedEquations guarded_equations() {
    GuardedEquations found;
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      budget_.poll();
      const Term formula = formulas_.always[place];
      const auto guarded = as_guarded(formulas_, formula);
      if (const auto solved = guarded ? as_definition(guarded->second) : std::nullopt) {
        found.by_leaf[solved->leaf].push_back({place, guarded->first, solved->value});
      } else if (formulas_.extent(formula).latest > 0) {
        found.other_relations.push_back(formula);
      }
    }
    return found;
  }

  // Equations `g -> next x eq e` whose guards leave no case out become one equation. Returns whether any did.
  bool define_by_cases() {
    CoverageFinder coverage_of(terms_, budget_);
    bool any = false;
    for (const auto& [leaf, group] : guarded_equations().by_leaf) {
      std::vector<Term> guards;
      for (const GuardedEquation& equation : group) guards.push_back(terms_.negation(equation.negated_guard));
      const Coverage coverage = coverage_of(guards);
      if (!coverage.exhaustive) continue;
      const Range range = terms_.range(leaf);
      GuardsByValue cases;
      for (std::size_t place = 0; place < group.size(); ++place) {
        cases[terms_.clamp(group[place].value, range)].push_back(guards[place]);
      }
      const Term chosen = value_by_cases(terms_, cases, commonest_value(cases));
      for (const GuardedEquation& equation : group) {
        const Term holds =
            coverage.exclusive ? terms_.inside(equation.value, range) : terms_.eq(equation.value, chosen);
        formulas_.always[equation.place] = terms_.either(equation.negated_guard, holds);
      }
      formulas_.always.push_back(terms_.eq(leaf, chosen));
      any = true;
    }
    return any;
  }

  // The other guarded equations leave x a range, whose two ends say all that their guards did.
  void bound_guarded_variables() {
    const GuardedEquations found = guarded_equations();
    if (found.by_leaf.empty()) return;
    std::unordered_set<Term> in_relations;
    for (const Term formula : found.other_relations) {
      for (const Term leaf : leaves_(formula, Kind::Stream)) in_relations.insert(leaf);
    }
    for (const auto& [leaf, group] : found.by_leaf) {
      if (group.size() > 1 || !in_relations.contains(leaf)) bound(leaf, group);
    }
  }

  void bound(Term leaf, std::span<const GuardedEquation> group) {
    const Range range = terms_.range(leaf);
    Term low = terms_.constant(range.min);
    Term high = terms_.constant(range.max);
    for (const GuardedEquation& equation : group) {
      const Term value = terms_.clamp(equation.value, range);
      low = terms_.max(low, terms_.choose(equation.negated_guard, terms_.constant(range.min), value));
      high = terms_.min(high, terms_.choose(equation.negated_guard, terms_.constant(range.max), value));
      formulas_.always[equation.place] = terms_.either(equation.negated_guard, terms_.inside(equation.value, range));
    }
    settled_.push_back(terms_.le(low, high));
    settled_.push_back(terms_.le(held_whole(low), leaf));
    settled_.push_back(terms_.le(leaf, held_whole(high)));
    formulas_.pinned[terms_.index(leaf)] = group.size() > 1;
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  Timeline timeline_;
  std::unordered_set<Term> looking_far_;  // unrolled formulas, which one more step would only make larger
  std::vector<Turned> turned_;
  std::map<Term, Value> starts_;      // from `first x` to the constant that an `fby` gives it
  std::map<Term, Term> definitions_;  // from `next x` to its value
  std::vector<Term> settled_;         // formulas that no later step may rewrite
};

}  // namespace

void find_transitions(Formulas& formulas, Budget& budget) { TransitionFinder(formulas, budget).run(); }

}  // namespace stcsp::detail
