// How terms relate to the input that is being chosen. With the order x, y, z and the focus on y, `x + 1` is known,
// `x + y` is decided and depends on y, and `x + z` is neither: it is only known to lie between two terms in x.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "normalise/terms/walk.hpp"

namespace stcsp::detail {

// The number of choices after which each term is known.
Derived<std::uint32_t> levels_of(const Terms& terms, std::span<const Term> order);

// The analyses recurse on a term, and know nothing of what lies deeper than this.
inline constexpr unsigned kDeepestAnalysis = 200;

struct TermRange {
  Term low;
  Term high;
};

class Focus {
 public:
  Focus(Terms& terms, Derived<std::uint32_t>& levels, Budget& budget)
      : terms_(terms), levels_(levels), ticker_(budget) {}

  // Turns to `input`, as it occurs in `roots`.
  void turn_to(Term input, std::span<const Term> roots);

  [[nodiscard]] Term input() const { return input_; }
  // Known before the input is chosen.
  bool known(Term term) { return levels_[term] < level_; }
  // Known once the input is chosen, at the latest.
  bool decided(Term term) { return levels_[term] <= level_; }
  [[nodiscard]] bool depends(Term term) const {
    return number(term) < marks_.size() && marks_[number(term)] == 2 * turn_ + 1;
  }
  // Those of the roots and their parts that depend on the input, operands first.
  [[nodiscard]] std::span<const Term> dependents() const { return dependents_; }

  // Known terms between which `term` lies, whatever is still to be chosen.
  TermRange bounds(Term term) { return bounds(term, 0); }
  // For a truth value: a known term that is true wherever it can still be `wanted`.
  Term may_be(Term term, bool wanted) { return wanted ? bounds(term).high : terms_.negation(bounds(term).low); }

 private:
  TermRange bounds(Term term, unsigned depth);
  TermRange derive(Term term, std::span<const TermRange> parts);

  Terms& terms_;
  Derived<std::uint32_t>& levels_;
  Ticker ticker_;
  Term input_ = Term::False;
  std::uint32_t level_ = 0;
  std::uint32_t turn_ = 0;
  std::vector<std::uint32_t> marks_;  // twice the turn in which a term was last seen, plus 1 if it depends
  std::vector<Term> dependents_;
  std::unordered_map<Term, TermRange> bounds_;
};

}  // namespace stcsp::detail
