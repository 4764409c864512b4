// A second search for models with many recurring goals, in which a round takes them in any order.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "engines/explicit/witness.hpp"

namespace stcsp::detail {

// The counter of the round may need a lap of a loop for each goal, where this search needs one. But this one may have
// exponentially more nodes, so it runs beside the other, on a head start and a share of its work.
class GoalBitsSearch {
 public:
  // Null if the system has few goals. The system stays usable.
  static std::unique_ptr<GoalBitsSearch> make(TransitionSystem& system, const std::optional<Pricing>& pricing,
                                              const Options& options, Statistics& statistics, Budget& budget);
  GoalBitsSearch(Step step, const std::optional<Pricing>& pricing, Statistics& statistics, Budget& budget);

  // The answer, if its share of what the other search has done so far suffices.
  std::optional<FoundRun> keep_up_with(std::uint64_t other_work);

 private:
  Step step_;
  Budget& budget_;
  NodeSet nodes_;
  std::unique_ptr<WitnessSearch> search_;
  std::uint64_t work_ = 0;
};

}  // namespace stcsp::detail
