// Narrowing: solves a constraint for the input in focus, at compile time. It works from the root of the constraint down
// to the input, and turns each operator round on the way. For x, `2 * x + r <= 10` becomes `2 * x` in [-inf, 10 - r],
// and then x in [-inf, (10 - r) / 2]. The answer is a term, which the step evaluates for each node. An input that is
// chosen later counts with its bounds, and an operator that cannot be turned round allows every value. In both cases
// the set is not exact, and the constraint is still checked.
#pragma once

#include <map>
#include <utility>

#include "step/analyse/focus.hpp"
#include "step/analyse/value_sets.hpp"

namespace stcsp::detail {

class Candidates {
 public:
  Candidates(Terms& terms, Focus& focus, ValueSets& sets, Budget& budget)
      : terms_(terms), focus_(focus), sets_(sets), budget_(budget), ticker_(budget) {}

  // The values for which `term`, a truth value, can be true. An exact set makes checking the term needless.
  ValueSet operator()(Term term);

 private:
  ValueSet truth(Term term, bool wanted, unsigned depth);
  ValueSet connective(Term term, bool wanted, unsigned depth);
  ValueSet equal(Term a, Term b, unsigned depth);
  ValueSet unequal(Term a, Term b, unsigned depth);
  ValueSet ordered(Term a, Term b, bool strictly, unsigned depth);
  ValueSet within(Term term, Term low, Term high, unsigned depth);
  ValueSet invert(Term term, Term low, Term high, unsigned depth);
  ValueSet invert_operator(Term term, Term low, Term high, unsigned depth);
  ValueSet invert_sum(Term term, Term low, Term high, unsigned depth);
  ValueSet invert_scaling(Term term, Term low, Term high, unsigned depth);
  ValueSet unscale(Kind kind, Term scaled, Term factor, TermRange limits, unsigned depth);
  ValueSet invert_selection(Term term, Term low, Term high, unsigned depth);
  Term least(Term term) { return terms_.constant(terms_.range(term).min); }
  Term greatest(Term term) { return terms_.constant(terms_.range(term).max); }
  bool exhausted(unsigned depth);

  Terms& terms_;
  Focus& focus_;
  ValueSets& sets_;
  Budget& budget_;
  Ticker ticker_;
  std::size_t effort_ = 0;
  std::map<std::pair<Term, bool>, ValueSet> truths_;
};

}  // namespace stcsp::detail
