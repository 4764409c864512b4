// Finds the values that only name things, such as the number of a client. Terms that are compared or assigned to each
// other form a *sort*, unless one of them takes part in arithmetic. A symmetry may rename the values of a sort.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "reduce/later_step.hpp"

namespace stcsp::detail {

class Sorts {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  Sorts(const LaterStep& step, Budget& budget);

  [[nodiscard]] std::size_t size() const { return ranges_.size(); }
  [[nodiscard]] Range range(std::uint32_t sort) const { return ranges_[sort]; }
  // A constant has no sort.
  [[nodiscard]] std::uint32_t of(Term term) const {
    return number(term) < sorts_.size() ? sorts_[number(term)] : kNone;
  }
  // The place of the first of a term's operands that it only compares or passes on. All later ones are such too.
  [[nodiscard]] std::size_t first_name(Term term) const;
  // The sort of those operands.
  [[nodiscard]] std::uint32_t of_names(Term term) const;

 private:
  const Terms& terms_;
  std::vector<std::uint32_t> sorts_;
  std::vector<Range> ranges_;
};

}  // namespace stcsp::detail
