// Whether some guards leave no case out, and whether two of them can hold at once.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <map>
#include <span>
#include <vector>

#include "normalise/terms/walk.hpp"

namespace stcsp::detail {

// Each is false, too, where it could not be shown.
struct Coverage {
  bool exhaustive = false;
  bool exclusive = false;
};

// Works by truth tables over the few terms that the guards test, like `move` in `move eq 3 or move gt 7`.
class CoverageFinder {
 public:
  CoverageFinder(Terms& terms, Budget& budget) : terms_(terms), budget_(budget) {}

  Coverage operator()(std::span<const Term> guards);

 private:
  using TruthTable = boost::dynamic_bitset<>;

  [[nodiscard]] std::span<const Term> connected(Term term) const;
  Term subject_of(Term test);
  std::vector<Term> subjects_of(std::span<const Term> guards);
  TruthTable table_of_test(Term test, std::span<const Term> subjects, std::size_t points);

  Terms& terms_;
  Budget& budget_;
  std::map<std::vector<Term>, Recurrence<Term, TruthTable>> tables_;  // by the subjects
};

}  // namespace stcsp::detail
