// Sets of values of one input, described by terms that are known before it is chosen. A domain of up to 30 values is
// one term for a bit mask. A wider one is a union of spans: `x le r or x eq 99` is the spans [0, r] and [99, 99].
#pragma once

#include <span>
#include <vector>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

// Empty unless `live`.
template <class Operand>
struct Span {
  Operand live;
  Operand low;
  Operand high;
  friend bool operator==(const Span&, const Span&) = default;
};

struct ValueSet {
  Term mask = Term::False;        // in mask form: bit i stands for the i-th value of the domain
  std::vector<Span<Term>> spans;  // else: their union, cut to the domain
  bool exact = true;              // if not, it may have more values than it should
};

class ValueSets {
 public:
  ValueSets(Terms& terms, Range domain, bool as_masks, const Budget& budget)
      : terms_(terms), budget_(budget), domain_(domain), as_masks_(as_masks) {}

  static bool fits_mask(Range domain);
  [[nodiscard]] bool as_masks() const { return as_masks_; }

  // Every value where `condition` holds, and none elsewhere.
  ValueSet when(Term condition, bool exact = true);
  ValueSet unknown() { return when(Term::True, false); }
  ValueSet between(Term low, Term high);
  ValueSet meet(const ValueSet& a, const ValueSet& b);
  ValueSet join(const ValueSet& a, const ValueSet& b);
  ValueSet join_all(std::span<const ValueSet> sets);
  // For a mask.
  ValueSet complement(const ValueSet& set);
  // Whether the set is sure to be the whole domain.
  bool has_every_value(const ValueSet& set);

 private:
  [[nodiscard]] bool whole(const Span<Term>& span) const;
  Term full_mask();
  // The condition of a mask that is either full or empty; False for any other.
  Term condition_of(Term mask);

  Terms& terms_;
  const Budget& budget_;
  Range domain_;
  bool as_masks_;
};

}  // namespace stcsp::detail
