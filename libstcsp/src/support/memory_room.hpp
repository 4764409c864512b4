// For work that has a slower way to go on when memory is short.
#pragma once

#include <algorithm>
#include <cstdint>
#include <new>

#include "stcsp/error.hpp"
#include "support/budget.hpp"
#include "support/machine.hpp"

namespace stcsp::detail {

// The limit that was set, or else the machine's, which takes several system calls.
inline std::uint64_t memory_limit(const Budget& budget) {
  return budget.limits().memory_bytes != 0 ? budget.limits().memory_bytes : default_memory_limit();
}

// By how many bytes the process may still grow.
inline std::uint64_t memory_room(const Budget& budget) {
  const std::uint64_t limit = memory_limit(budget);
  return limit - std::min(limit, resident_bytes());
}

// Runs `work`, and returns false if it ran out of memory. Every other exception passes.
template <class Work>
bool fits_in_memory(const Work& work) {
  try {
    work();
    return true;
  } catch (const Stopped& stop) {
    if (stop.reason() != StopReason::MemoryLimit) throw;
    return false;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

}  // namespace stcsp::detail
