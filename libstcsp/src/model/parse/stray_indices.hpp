// Follows each constant index that lies outside its array to the constraint that it ends up in.
//
// Such an element is undefined, which is legal and often meant, as in `i gt 0 -> p[i - 1] eq 0`. So a guard that
// constants settle makes it vanish silently. One that stays gets a warning. And an element of a variable array that
// makes its constraint false whatever the streams do is an error, since that is an off-by-one slip.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "model/fold.hpp"

namespace stcsp::detail {

// It works through Folded::note, where 0 means that a term holds no stray index.
class StrayIndices {
 public:
  // The note for a new stray element. The cause of one in a constant array is never more than a warning.
  std::uint32_t add(Place place, std::string cause, bool may_refuse);
  // The note for `op` over `operands`, where that did not fold.
  [[nodiscard]] static std::uint32_t carried(Op op, std::span<const Folded> operands);
  // Reports the stray index in a term that a constraint needs to be true, or with `needed` false merely reads.
  void report(ModelData& model, const Folded& term, bool needed);
  // Throws the error for the stray index in a term that should have been a constant.
  [[noreturn]] void refuse(const ModelData& model, const Folded& term) const;

 private:
  struct Stray {
    Place place;
    std::string cause;
  };

  std::vector<Stray> strays_;
  std::unordered_set<std::uint32_t> warned_offsets_;
};

}  // namespace stcsp::detail
