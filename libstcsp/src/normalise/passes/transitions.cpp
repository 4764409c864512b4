// Where the present fixes a next value, the node holds that value, and not all that it was computed from.
#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/terms/literal.hpp"

namespace stcsp::detail {
namespace {

class TransitionFinder {
 public:
  TransitionFinder(Formulas& formulas, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        budget_(budget),
        timing_(timings_of(terms_)),
        leaves_(terms_, budget) {}

  void run() {
    formulas_.pinned.resize(formulas_.streams.size());
    for (int round = 0; round < kDefinitionRounds && take_definitions(); ++round) look_through_definitions();
    check_states_early();
    distribute_guards();
    bound_guarded_variables();
    formulas_.always.insert(formulas_.always.end(), settled_.begin(), settled_.end());
    formulas_.always = conjuncts(terms_, formulas_.always);
  }

 private:
  struct GuardedEquation {
    std::size_t place;
    Term excused;
    Term value;
  };

  bool present(Term term) { return timing_[term].need() <= 0; }

  // Reads `equation` as `next x == value`, for an x with no definition and a value known at present.
  std::optional<Solved> as_definition(Term equation) {
    if (timing_[equation].lead != 1) return std::nullopt;
    const auto open = [&](Term leaf) {
      return terms_.kind(leaf) == Kind::Stream && terms_.value(leaf) == 1 && !definitions_.contains(leaf);
    };
    const std::optional<Literal> literal = as_literal(terms_, equation);
    if (literal && literal->range.min == literal->range.max && open(literal->leaf)) {
      return Solved{literal->leaf, terms_.constant(literal->range.min)};
    }
    for (const Solved& solved : solutions_of(terms_, equation, open)) {
      if (present(solved.value)) return solved;
    }
    return std::nullopt;
  }

  Term transition(Term value) {
    formulas_.transitions.insert(value);
    return value;
  }

  bool take_definitions() {
    const std::size_t before = definitions_.size();
    for (Term& formula : formulas_.always) {
      budget_.poll();
      const std::optional<Solved> solved = as_definition(formula);
      if (!solved) continue;
      const Range range = terms_.range(solved->leaf);
      const Term value = transition(terms_.clamp(solved->value, range));
      definitions_.emplace(solved->leaf, value);
      settled_.push_back(terms_.eq(solved->leaf, value));
      formula = terms_.inside(solved->value, range);
    }
    return definitions_.size() > before;
  }

  void look_through_definitions() {
    Rewriter defined(terms_, budget_, nullptr, Kind::Stream);
    for (const auto& [leaf, value] : definitions_) defined.define(leaf, value);
    const auto improve = [&](Term& formula, bool may_define) {
      if (timing_[formula].lead != 1) return;
      const Term rewritten = defined(formula);
      if (present(rewritten) || (may_define && as_definition(rewritten))) formula = rewritten;
    };
    for (Term& formula : formulas_.always) improve(formula, true);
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
      if (timing_[formula].lead != 0 || !present(formula) || reads_time(terms_, formula)) continue;
      if (!std::ranges::all_of(leaves_(formula, Kind::Stream), is_state)) continue;
      settled_.push_back(at_start(formula));
      formula = at_next(formula);
    }
  }

  // Splits `g or e` into the part known at present and the one alternative that is not.
  std::optional<std::pair<Term, Term>> as_guarded(Term formula) {
    if (terms_.kind(formula) != Kind::Or || timing_[formula].lead != 1) return std::nullopt;
    TermList excuses;
    TermList later;
    for (const Term part : terms_.operands(formula)) (present(part) ? excuses : later).push_back(part);
    if (later.size() != 1) return std::nullopt;
    return std::pair{terms_.any(span_of(excuses)), later[0]};
  }

  void distribute_guards() {
    std::vector<Term> parts;
    for (const Term formula : formulas_.always) {
      budget_.poll();
      const auto guarded = as_guarded(formula);
      if (!guarded || terms_.kind(guarded->second) != Kind::And) {
        parts.push_back(formula);
        continue;
      }
      for (const Term part : conjuncts(terms_, {{guarded->second}}))
        parts.push_back(terms_.either(guarded->first, part));
    }
    formulas_.always = std::move(parts);
  }

  // Equations `g -> next x eq e` leave x a range, whose two ends say all that their guards did.
  void bound_guarded_variables() {
    std::map<Term, std::vector<GuardedEquation>> equations;
    std::unordered_set<Term> in_relations;
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      budget_.poll();
      const Term formula = formulas_.always[place];
      const auto guarded = as_guarded(formula);
      if (const auto solved = guarded ? as_definition(guarded->second) : std::nullopt) {
        equations[solved->leaf].push_back({place, guarded->first, solved->value});
      } else if (timing_[formula].lead > 0) {
        for (const Term leaf : leaves_(formula, Kind::Stream)) in_relations.insert(leaf);
      }
    }
    for (const auto& [leaf, group] : equations) {
      if (group.size() > 1 || !in_relations.contains(leaf)) bound(leaf, group);
    }
  }

  void bound(Term leaf, std::span<const GuardedEquation> group) {
    const Range range = terms_.range(leaf);
    Term low = terms_.constant(range.min);
    Term high = terms_.constant(range.max);
    for (const GuardedEquation& equation : group) {
      const Term value = terms_.clamp(equation.value, range);
      low = terms_.max(low, terms_.choose(equation.excused, terms_.constant(range.min), value));
      high = terms_.min(high, terms_.choose(equation.excused, terms_.constant(range.max), value));
      formulas_.always[equation.place] = terms_.either(equation.excused, terms_.inside(equation.value, range));
    }
    settled_.push_back(terms_.le(low, high));
    settled_.push_back(terms_.le(transition(low), leaf));
    settled_.push_back(terms_.le(leaf, transition(high)));
    formulas_.pinned[terms_.index(leaf)] = group.size() > 1;
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Derived<Timing> timing_;
  LeafFinder leaves_;
  std::map<Term, Term> definitions_;  // from `next x` to its value
  std::vector<Term> settled_;         // formulas that no later step may rewrite
};

}  // namespace

void find_transitions(Formulas& formulas, Budget& budget) { TransitionFinder(formulas, budget).run(); }

}  // namespace stcsp::detail
