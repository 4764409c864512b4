// A term for each value of one input, the selector. Most terms are the same for nearly all values, so each is kept as
// its usual form and a list of exceptions: `p + (s eq 3) - (s eq 7)` is p, but p + 1 for 3 and p - 1 for 7. The
// cofactors of a term follow from those of its operands, in time that grows with the exceptions and not the values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Cofactors {
  struct Exception {
    std::uint32_t place;  // of the value in the selector's range
    Term term;
  };

  Term usual = Term::False;
  std::vector<Exception> exceptions;  // in order, and fewer than there are values

  [[nodiscard]] bool is_exception(std::uint32_t place) const {
    return std::ranges::binary_search(exceptions, place, {}, &Exception::place);
  }
};

// A table with more rows than this for each value of the selector is not split.
inline constexpr std::size_t kMostRowsForAValue = 4;

class CofactorTable {
 public:
  CofactorTable(Terms& terms, Term selector, Budget& budget);

  // Null for a term that was not added, or whose cofactors were given up.
  [[nodiscard]] const Cofactors* find(Term term) const {
    const auto found = table_.find(term);
    return found != table_.end() ? &found->second : nullptr;
  }
  // `term` depends on the selector, and those of its operands that do must be in the table. Gives up, and returns
  // false, if the distinct cofactors would have more than `most_operands` in all.
  bool add(Term term, std::size_t most_operands);

  std::size_t effort = 0;

 private:
  struct Change {
    std::uint32_t place;
    std::uint32_t operand;
    Term term;
  };

  bool of_operator(Term term, std::size_t most_operands, Cofactors& result);
  bool of_table(Term term, std::size_t most_operands, Cofactors& result);
  // Whether `cofactor` still fits into `room`, from which it is taken.
  bool fits(Term cofactor, std::size_t& room);
  void make_commonest_usual(Cofactors& cofactors) const;

  Terms& terms_;
  Term selector_;
  Range domain_;
  std::uint32_t size_;
  Budget& budget_;
  Ticker ticker_;
  std::unordered_map<Term, Cofactors> table_;
  std::vector<Change> changes_;
  std::vector<std::uint32_t> counted_in_;  // for each term, the last call of add() that counted it
  std::uint32_t calls_ = 0;
};

}  // namespace stcsp::detail
