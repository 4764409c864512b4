// A constraint over several times, as clauses of one form: "the credits of these steps add up to the debt, or one of
// their escapes holds".
//
//   a or next b                       debt 1; credits a, b
//   x + next x <= 12, for x in 0..9   debt 6; credits 9 - x, 9 - x
//   on -> x + next x >= 2             debt 2; credits x, x; the first step has the escape `not on`
#pragma once

#include <optional>
#include <vector>

#include "normalise/timeline.hpp"

namespace stcsp::detail {

// Both terms speak of the step's own time, and perhaps of earlier ones.
struct Instalment {
  Term credit = Term::False;  // at least 0
  Term escape = Term::False;

  friend bool operator==(const Instalment&, const Instalment&) = default;
};

struct DebtClause {
  Value debt = 0;
  std::vector<Instalment> steps;  // from offset 0 on
};

// Clauses that all hold exactly if `formula` does. Its offsets are from 0 on, and it has no TimeIs or Cycle leaf.
// A part that has no such form is one credit or escape, at the last time that it reads.
std::vector<DebtClause> debt_clauses(Term formula, Terms& terms, Timeline& timeline, Budget& budget);

}  // namespace stcsp::detail
