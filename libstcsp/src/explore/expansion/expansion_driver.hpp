// Expands nodes as a Stepper does, but counts its work, can pause and resume, and lets idle threads help with a long
// expansion. Its caller sees the same calls in the same order, all on its own thread, however many threads help.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "explore/expansion/batch_walk.hpp"

namespace stcsp::detail {

// Is told the work of the next batch, and returns false to pause before it.
using WorkGate = std::function<bool(std::uint64_t work)>;

class ExpansionDriver {
 public:
  // `threads_idle` says whether to ask for help now. Without it the driver works alone.
  ExpansionDriver(const Step& step, Budget& budget, std::function<bool()> threads_idle = {});

  // Returns false after a pause, and then a call with the same keys and `position` goes on from there.
  // Otherwise `position` is left empty, as it must be at first.
  bool expand(std::span<const std::uint64_t> keys, BatchPath& position, const WorkGate& go_on, const ChildTaker& take);
  // The same without a pause.
  void expand(std::span<const std::uint64_t> keys, const ChildTaker& take);

 private:
  const Step& step_;
  Budget& budget_;
  std::function<bool()> threads_idle_;
  BatchWalk walk_;
};

}  // namespace stcsp::detail
