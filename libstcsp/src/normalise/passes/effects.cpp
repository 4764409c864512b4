// Planners state a step by what each move does, and by frame axioms for what it leaves alone:
//
//   op eq 1 -> s eq 0 and next s eq 1;   op eq 2 -> next s eq 0;   next s ne s -> op eq 1 or op eq 2;
//
// As they stand these are relations, so a node would hold `op` and `s`, and the next step would search for the new `s`.
// This pass puts each value of the selector `op` into the formulas. If what is left fixes `next s` for every value, it
// adds the definition `next s == if op eq 1 then 1 else if op eq 2 then 0 else s`, which the formulas imply, and drops
// what that definition implies in turn. Here only `op eq 1 -> s eq 0` remains.
#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "normalise/cofactors.hpp"
#include "normalise/guard_coverage.hpp"
#include "normalise/guarded_equations.hpp"
#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// The variable whose present value is compared with the most constants, if its other values seldom are.
std::optional<Term> most_tested_stream(Formulas& formulas, Budget& budget) {
  const Terms& terms = formulas.terms;
  std::vector<std::size_t> now(formulas.streams.size());
  std::vector<std::size_t> at_other_times(now.size());
  Ticker ticker(budget);
  for (std::size_t place = 0; place < terms.size(); ++place) {
    ticker.tick();
    const auto test = static_cast<Term>(place);
    const bool in_set = terms.kind(test) == Kind::Table && terms.operands(test).size() == 1;
    if (!in_set && (terms.kind(test) != Kind::Eq || !terms.is_constant(terms.operand(test, 1)))) continue;
    const Term leaf = terms.operand(test, 0);
    if (terms.kind(leaf) != Kind::Stream) continue;
    (terms.value(leaf) == 0 ? now : at_other_times)[terms.index(leaf)] +=
        in_set ? terms.tables[terms.index(test)].size() : 1;
  }
  std::optional<std::size_t> best;
  for (std::size_t variable = 0; variable < now.size(); ++variable) {
    const std::uint64_t others = spread(formulas.streams[variable]);
    if (others == 0 || others >= kMostSelectorValues || 4 * at_other_times[variable] > now[variable]) continue;
    if (std::min<std::uint64_t>(now[variable], others + 1) < budget.threshold(kFewestEffectMoves)) continue;
    if (!best || now[variable] > now[*best]) best = variable;
  }
  return best ? std::optional(formulas.stream(*best, 0)) : std::nullopt;
}

class EffectFinder {
 public:
  EffectFinder(Formulas& formulas, Term selector, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        selector_(selector),
        budget_(budget),
        ticker_(budget),
        cofactors_(terms_, selector, budget),
        coverage_of_(terms_, budget),
        left_(spread(terms_.range(selector)) + 1) {}

  void run() {
    std::vector<Term*> relations;
    for (Term& formula : formulas_.always) {
      if (terms_.kind(formula) != Kind::Or && terms_.kind(formula) != Kind::If) continue;
      const Extent extent = formulas_.extent(formula);
      if (extent.latest == 1 && extent.anchor == kNever && !reads_time(terms_, formula)) relations.push_back(&formula);
    }
    // Many clauses for each move and variable are a table of transitions, which `tabulate` takes.
    if (relations.size() > kMostEffectCases * left_.size() * formulas_.streams.size() || !find_cofactors(relations))
      return;
    std::erase_if(relations, [&](const Term* formula) { return cofactors_.find(*formula) == nullptr; });
    for (const Term* formula : relations) sort_parts(*cofactors_.find(*formula));
    std::size_t defined = 0;
    for (const auto& [leaf, effects] : effects_) defined += define(leaf, effects) ? 1 : 0;
    // The moves of one variable are best kept as a table too.
    if (defined < budget_.threshold(kFewestEffectTargets)) return;
    for (Term* formula : relations) *formula = Term::True;
    for (std::uint32_t move = 0; move < left_.size(); ++move) {
      added_.push_back(terms_.either(terms_.negation(selects(move)), terms_.all(left_[move])));
    }
    formulas_.always.insert(formulas_.always.end(), added_.begin(), added_.end());
    formulas_.always = conjuncts(terms_, formulas_.always);
  }

 private:
  // `negated_guard or equation`, where the equation gives a next value.
  struct Effect {
    Term negated_guard;
    Term equation;
    Term value;
  };
  struct Frame {
    Effect effect;
    const Cofactors* formula;  // the effect is that of each move but the exceptions of this
  };
  // All that the formulas say of one next value.
  struct Effects {
    std::map<std::uint32_t, std::vector<Effect>> by_move;  // has an entry for each exception to a frame
    std::vector<Frame> frames;
  };

  Term selects(std::uint32_t move) { return terms_.eq(selector_, terms_.constant(terms_.range(selector_).min + move)); }

  Term selects_exception(const Cofactors& formula) {
    std::vector<Term> moves;
    moves.reserve(formula.exceptions.size());
    for (const Cofactors::Exception& exception : formula.exceptions) moves.push_back(selects(exception.place));
    return terms_.any(moves);
  }

  bool find_cofactors(std::span<Term* const> roots) {
    std::vector<bool> used(terms_.size());
    for (const Term* root : roots) used[number(*root)] = true;
    terms_.mark_operands(used, ticker_);
    std::vector<bool> depends(used.size());
    for (std::size_t place = 0; place < used.size() && cofactors_.effort <= kMostEffectEffort; ++place) {
      ticker_.tick();
      if (!used[place]) continue;
      const auto term = static_cast<Term>(place);
      const std::span<const Term> parts = terms_.operands(term);
      depends[place] =
          term == selector_ || std::ranges::any_of(parts, [&](Term part) { return depends[number(part)]; });
      const auto is_split = [&](Term part) { return !depends[number(part)] || cofactors_.find(part) != nullptr; };
      if (depends[place] && std::ranges::all_of(parts, is_split)) cofactors_.add(term, kMostEffectEffort);
    }
    return used[number(selector_)] && cofactors_.effort <= kMostEffectEffort;
  }

  // Hands each effect among the conjuncts of `formula` to `take`, with its leaf. Returns the other conjuncts.
  template <class Take>
  Term split(Term formula, const Take& take) {
    std::vector<Term> others;
    std::set<std::pair<Term, Term>> seen;
    for (std::vector<std::pair<Term, Term>> pending{{Term::False, formula}}; !pending.empty();) {
      ticker_.tick();
      const auto [negated_guard, part] = pending.back();
      pending.pop_back();
      if (!seen.emplace(negated_guard, part).second) continue;
      // A guard within a guard is not opened, since shared parts would be reached under ever more guards.
      const auto guarded = negated_guard == Term::False ? as_guarded(formulas_, part) : std::nullopt;
      if (guarded) {
        pending.push_back(*guarded);
      } else if (terms_.kind(part) == Kind::And && formulas_.extent(part).latest == 1) {
        for (const Term inner : terms_.operands(part)) pending.emplace_back(negated_guard, inner);
      } else if (const auto solved = solve_for_next_value(formulas_, part, [](Term) { return true; })) {
        take(effects_[solved->leaf], Effect{negated_guard, part, solved->value});
      } else {
        others.push_back(terms_.either(negated_guard, part));
      }
    }
    return terms_.all(others);
  }

  void add_to_move(std::uint32_t move, Term formula) {
    left_[move].push_back(
        split(formula, [&](Effects& effects, Effect effect) { effects.by_move[move].push_back(effect); }));
  }

  void sort_parts(const Cofactors& formula) {
    for (const auto& [move, cofactor] : formula.exceptions) add_to_move(move, cofactor);
    if (formula.usual == Term::True) return;
    if (2 * formula.exceptions.size() > left_.size()) {
      for (std::uint32_t move = 0; move < left_.size(); ++move) {
        if (!formula.is_exception(move)) add_to_move(move, formula.usual);
      }
      return;
    }
    const Term others = split(formula.usual, [&](Effects& effects, Effect effect) {
      effects.frames.push_back({effect, &formula});
      for (const Cofactors::Exception& exception : formula.exceptions) effects.by_move[exception.place];
    });
    if (others != Term::True) added_.push_back(terms_.either(selects_exception(formula), others));
    for (std::uint32_t move = 0; others == Term::False && move < left_.size(); ++move) {
      if (!formula.is_exception(move)) left_[move].push_back(Term::False);
    }
  }

  struct Outcome {
    Term value;
    Term agreement;  // what must hold for the effects not to contradict each other
  };

  // The next value, if one of the effects always applies.
  std::optional<Outcome> outcome_of(std::span<const Effect> effects) {
    auto sure = std::ranges::find(effects, Term::False, &Effect::negated_guard);
    Term value = sure != effects.end() ? sure->value : Term::False;
    if (sure == effects.end()) {
      if (effects.empty() || effects.size() > kMostEffectCases) return std::nullopt;
      std::vector<Term> guards;
      GuardsByValue cases;
      for (const Effect& effect : effects)
        cases[effect.value].push_back(guards.emplace_back(terms_.negation(effect.negated_guard)));
      const Coverage coverage = coverage_of_(guards);
      if (!coverage.exhaustive) return std::nullopt;
      value = value_by_cases(terms_, cases, commonest_value(cases));
      if (coverage.exclusive) return Outcome{value, Term::True};
    }
    TermList agree;
    for (const Effect& effect : effects)
      agree.push_back(terms_.either(effect.negated_guard, terms_.eq(effect.value, value)));
    return Outcome{value, terms_.all(span_of(agree))};
  }

  [[nodiscard]] bool is_impossible(std::uint32_t move) const {
    return std::ranges::count(left_[move], Term::False) != 0;
  }

  // Adds a definition of `leaf`, or if there is none its effects as they were.
  bool define(Term leaf, const Effects& effects) {
    std::vector<Effect> applying;
    for (const Frame& frame : effects.frames) applying.push_back(frame.effect);
    const std::optional<Outcome> usual = outcome_of(applying);
    const auto is_covered = [&](std::uint32_t move) { return effects.by_move.contains(move) || is_impossible(move); };
    for (std::uint32_t move = 0; !usual && move < left_.size(); ++move) {
      if (!is_covered(move)) return restore(effects);
    }
    std::vector<std::pair<std::uint32_t, Outcome>> outcomes;
    for (const auto& [move, own] : effects.by_move) {
      ticker_.tick();
      applying = own;
      for (const Frame& frame : effects.frames) {
        if (!frame.formula->is_exception(move)) applying.push_back(frame.effect);
      }
      const std::optional<Outcome> outcome = outcome_of(applying);
      if (outcome) outcomes.emplace_back(move, *outcome);
      if (!outcome && !is_impossible(move)) return restore(effects);
    }
    if (!usual && outcomes.empty()) return restore(effects);
    GuardsByValue cases;
    std::vector<Term> unusual;
    for (const auto& [move, outcome] : outcomes) {
      cases[outcome.value].push_back(unusual.emplace_back(selects(move)));
      if (outcome.agreement != Term::True) left_[move].push_back(outcome.agreement);
    }
    if (usual && usual->agreement != Term::True) added_.push_back(terms_.either(terms_.any(unusual), usual->agreement));
    added_.push_back(terms_.eq(leaf, value_by_cases(terms_, cases, usual ? usual->value : commonest_value(cases))));
    return true;
  }

  bool restore(const Effects& effects) {
    for (const auto& [move, own] : effects.by_move) {
      for (const Effect& effect : own) left_[move].push_back(terms_.either(effect.negated_guard, effect.equation));
    }
    for (const auto& [effect, formula] : effects.frames) {
      added_.push_back(terms_.any({{selects_exception(*formula), effect.negated_guard, effect.equation}}));
    }
    return false;
  }

  Formulas& formulas_;
  Terms& terms_;
  Term selector_;
  Budget& budget_;
  Ticker ticker_;
  CofactorTable cofactors_;
  CoverageFinder coverage_of_;
  std::map<Term, Effects> effects_;      // by the next value
  std::vector<std::vector<Term>> left_;  // for each move, what it needs besides the definitions
  std::vector<Term> added_;
};

}  // namespace

void define_by_effects(Formulas& formulas, Budget& budget) {
  if (const std::optional<Term> selector = most_tested_stream(formulas, budget))
    EffectFinder(formulas, *selector, budget).run();
}

}  // namespace stcsp::detail
