// One expansion on several threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "explore/expansion/expansion_driver.hpp"

namespace stcsp::detail {

struct ExpansionJob {
  const Step& step;
  std::span<const std::uint64_t> keys;
  std::size_t split_depth;
  const WorkGate& go_on;
  const ChildTaker& take;
};

// As ExpansionDriver::expand(), from a `position` that is not empty. `walk` belongs to the calling thread.
bool expand_together(const ExpansionJob& job, BatchWalk& walk, BatchPath& position, Budget& budget);

}  // namespace stcsp::detail
