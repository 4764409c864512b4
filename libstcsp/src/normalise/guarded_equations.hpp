// Reading formulas like `g -> next x eq e`, and joining several of them into one value.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/terms/literal.hpp"

namespace stcsp::detail {

inline bool is_next_value(const Terms& terms, Term leaf) {
  return terms.kind(leaf) == Kind::Stream && terms.value(leaf) == 1;
}

// Reads `equation` as `next x == value`, for a wanted x and a value known at present.
inline std::optional<Solved> solve_for_next_value(Formulas& formulas, Term equation,
                                                  const std::function<bool(Term)>& wanted) {
  Terms& terms = formulas.terms;
  if (formulas.extent(equation).latest != 1) return std::nullopt;
  const auto open = [&](Term leaf) { return is_next_value(terms, leaf) && wanted(leaf); };
  const std::optional<Literal> literal = as_literal(terms, equation);
  if (literal && literal->range.min == literal->range.max && open(literal->leaf)) {
    return Solved{literal->leaf, terms.constant(literal->range.min)};
  }
  for (const Solved& solved : solutions_of(terms, equation, open)) {
    if (formulas.extent(solved.value).need() <= 0) return solved;
  }
  return std::nullopt;
}

// Splits `g or e` into the part known at present and the one alternative that is not.
inline std::optional<std::pair<Term, Term>> as_guarded(Formulas& formulas, Term formula) {
  Terms& terms = formulas.terms;
  if (terms.kind(formula) != Kind::Or || formulas.extent(formula).latest != 1) return std::nullopt;
  TermList negated_guards;
  TermList later;
  for (const Term part : terms.operands(formula))
    (formulas.extent(part).need() <= 0 ? negated_guards : later).push_back(part);
  if (later.size() != 1) return std::nullopt;
  return std::pair{terms.any(span_of(negated_guards)), later[0]};
}

// For each value, the guards under which it is taken.
using GuardsByValue = std::map<Term, TermList>;

inline Term commonest_value(const GuardsByValue& cases) {
  return std::ranges::max_element(cases, {}, [](const auto& entry) { return entry.second.size(); })->first;
}

// A value other than `usual` that has a true guard, or else `usual`.
inline Term value_by_cases(Terms& terms, const GuardsByValue& cases, Term usual) {
  Term chosen = usual;
  for (const auto& [value, guards] : cases) {
    if (value != usual) chosen = terms.choose(terms.any(span_of(guards)), value, chosen);
  }
  return chosen;
}

}  // namespace stcsp::detail
