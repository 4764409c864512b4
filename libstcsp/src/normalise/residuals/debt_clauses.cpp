#include "normalise/residuals/debt_clauses.hpp"

#include <algorithm>
#include <utility>

#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr unsigned kDeepestSplit = 12;
constexpr std::size_t kLongestDebtSum = 1 << 14;

class ClauseSplitter {
 public:
  ClauseSplitter(Terms& terms, Timeline& timeline, Budget& budget)
      : terms_(terms), timeline_(timeline), budget_(budget), ticker_(budget) {}

  // Adds the clauses of "`formula` or one of `others`".
  void split(Term formula, std::vector<Term> others, unsigned depth) {
    ticker_.tick();
    if (depth < kDeepestSplit && span(formula) > 0 && visited_++ < budget_.threshold(kMostDebtClauses)) {
      if (terms_.kind(formula) == Kind::Or) return split_disjunction(formula, std::move(others), depth);
      if (const std::optional<std::vector<Term>> parts = as_conjunction(formula)) {
        for (const Term part : *parts) split(part, others, depth + 1);
        return;
      }
    }
    others.push_back(formula);
    add_clause(others);
  }

  std::vector<DebtClause> clauses;

 private:
  Value span(Term term) { return timeline_.extent(term).span(); }

  // Splitting several alternatives would multiply their clauses, so only one that is longer than all others is split.
  void split_disjunction(Term formula, std::vector<Term> others, unsigned depth) {
    std::vector<Term> parts = flat_operands(terms_, formula);
    std::ranges::stable_sort(parts, {}, [&](Term part) { return span(part); });
    const bool has_longest = span(parts.back()) > span(parts[parts.size() - 2]);
    others.insert(others.end(), parts.begin(), parts.end() - 1);
    split(parts.back(), std::move(others), has_longest ? depth + 1 : kDeepestSplit);
  }

  // Not every term has a simple negation: that of a long `and` is `... eq 0`.
  Term negated(Term term) {
    const Kind kind = terms_.kind(term);
    if (kind != Kind::And && kind != Kind::Or) return terms_.negation(term);
    std::vector<Term> parts = flat_operands(terms_, term);
    for (Term& part : parts) part = terms_.negation(part);
    return kind == Kind::And ? terms_.any(parts) : terms_.all(parts);
  }

  std::optional<std::vector<Term>> as_conjunction(Term formula) {
    const Kind kind = terms_.kind(formula);
    const std::span<const Term> parts = terms_.operands(formula);
    const auto implies = [&](Term a, Term b) { return terms_.either(negated(a), b); };
    if (kind == Kind::And) return flat_operands(terms_, formula);
    if (kind == Kind::If) return std::vector{implies(parts[0], parts[1]), terms_.either(parts[0], parts[2])};
    if (kind == Kind::Le || kind == Kind::Lt) return split_extreme(formula);
    if (kind != Kind::Eq && kind != Kind::Ne) return std::nullopt;
    if (terms_.is_boolean(parts[0]) && terms_.is_boolean(parts[1])) {
      const Term same = kind == Kind::Eq ? parts[1] : negated(parts[1]);
      if (same == Term::False) {
        const Term opposite = negated(parts[0]);
        return opposite == formula ? std::nullopt : std::optional(std::vector{opposite});
      }
      return std::vector{implies(parts[0], same), implies(same, parts[0])};
    }
    if (kind == Kind::Eq) return std::vector{terms_.le(parts[0], parts[1]), terms_.le(parts[1], parts[0])};
    // A value differs from an end of its range by lying beyond it.
    const Term below = terms_.lt(parts[0], parts[1]);
    const Term above = terms_.lt(parts[1], parts[0]);
    if (below != Term::False && above != Term::False) return std::nullopt;
    return std::vector{terms_.either(below, above)};
  }

  // `max (a, b) + r <= 0` needs both `a + r <= 0` and `b + r <= 0`. `min (a, b) + r <= 0` needs, for each value v that
  // r reaches, `a + v <= 0 or b + v <= 0`.
  std::optional<std::vector<Term>> split_extreme(Term comparison) {
    const std::optional<LinearForm> form = compared_form(terms_, comparison, kLongestDebtSum);
    if (!form || form->summands.size() > budget_.threshold(kMostSummandsBesideAnExtreme)) return std::nullopt;
    for (const bool for_each : {true, false}) {
      for (const auto [term, factor] : form->summands) {
        const Kind kind = terms_.kind(term);
        if ((kind != Kind::Min && kind != Kind::Max && kind != Kind::Abs) || span(term) == 0) continue;
        if (for_each != ((kind != Kind::Min) == (factor > 0))) continue;
        std::vector<Term> operands = kind == Kind::Abs
                                         ? std::vector{terms_.operand(term, 0), terms_.negate(terms_.operand(term, 0))}
                                         : flat_operands(terms_, term);
        for (Term& operand : operands) operand = term_of(terms_, {operand, factor});
        if (!std::ranges::all_of(operands, [&](Term operand) { return terms_.overflow_safe(operand); })) continue;
        const Term rest = sum_without(*form, term);
        if (for_each) return at_most_zero(operands, rest);
        if (spread(terms_.range(rest)) >= budget_.threshold(kMostValuesBesideAnExtreme)) continue;
        std::vector<Term> parts;
        for (Value value = terms_.range(rest).min; value <= terms_.range(rest).max; ++value) {
          const Term reached = terms_.constant(value);
          parts.push_back(terms_.either(terms_.lt(rest, reached), terms_.any(at_most_zero(operands, reached))));
        }
        return parts;
      }
    }
    return std::nullopt;
  }

  Term sum_without(LinearForm form, Term left_out) {
    std::erase_if(form.summands, [&](Summand summand) { return summand.term == left_out; });
    return sum_of(terms_, form);
  }

  std::vector<Term> at_most_zero(std::vector<Term> operands, Term added) {
    for (Term& operand : operands) operand = canonical_comparison(terms_, Kind::Le, operand, terms_.negate(added));
    return operands;
  }

  // Joins the terms by the last time that they read, and moves each result to offset 0.
  std::vector<Term> by_step(std::span<const Term> parts, Kind kind) {
    std::vector<std::vector<Term>> steps;
    for (const Term part : parts) {
      ticker_.tick();
      const Value time = std::max<Value>(timeline_.extent(part).latest, 0);
      const auto step = static_cast<std::size_t>(time);
      steps.resize(std::max(steps.size(), step + 1));
      steps[step].push_back(timeline_.shifted(part, -time));
    }
    std::vector<Term> joined;
    joined.reserve(steps.size());
    for (const std::vector<Term>& step : steps) joined.push_back(join(terms_, kind, step));
    return joined;
  }

  // The longest of the alternatives that compare a sum over several times gives the credits. With none, all do.
  void add_clause(std::vector<Term>& alternatives) {
    if (std::ranges::find(alternatives, Term::True) != alternatives.end()) return;
    const auto longest = std::ranges::max_element(alternatives, {}, [&](Term term) { return span(term); });
    const Kind kind = terms_.kind(*longest);
    const auto is_as_long = [&](Term term) { return span(term) == span(*longest); };
    std::optional<LinearForm> form;
    if ((kind == Kind::Le || kind == Kind::Lt) && span(*longest) > 0 &&
        std::ranges::count_if(alternatives, is_as_long) == 1) {
      form = compared_form(terms_, *longest, kLongestDebtSum);
    }
    DebtClause& clause = clauses.emplace_back();
    if (!form) {
      clause.debt = 1;
      for (const Term credit : by_step(alternatives, Kind::Or)) clause.steps.push_back({credit});
      return;
    }
    alternatives.erase(longest);
    std::vector<Term> summands;
    summands.reserve(form->summands.size());
    for (const Summand summand : form->summands) summands.push_back(term_of(terms_, summand));
    clause.debt = form->constant;
    for (const Term load : by_step(summands, Kind::Add)) {
      const Term most = terms_.constant(terms_.range(load).max);
      clause.debt += terms_.value(most);
      clause.steps.push_back(
          {terms_.is_boolean(load) && most == Term::True ? terms_.negation(load) : terms_.subtract(most, load)});
    }
    const std::vector<Term> escapes = by_step(alternatives, Kind::Or);
    clause.steps.resize(std::max(clause.steps.size(), escapes.size()));
    for (std::size_t step = 0; step < escapes.size(); ++step) clause.steps[step].escape = escapes[step];
    if (clause.debt <= 0) clauses.pop_back();
  }

  Terms& terms_;
  Timeline& timeline_;
  Budget& budget_;
  Ticker ticker_;
  std::size_t visited_ = 0;
};

}  // namespace

std::vector<DebtClause> debt_clauses(Term formula, Terms& terms, Timeline& timeline, Budget& budget) {
  ClauseSplitter splitter(terms, timeline, budget);
  splitter.split(formula, {}, 0);
  return std::move(splitter.clauses);
}

}  // namespace stcsp::detail
