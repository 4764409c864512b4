// How far a search for one solution may go before it pauses.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

namespace stcsp::detail {

// Work is counted from the start of a search: 1 for each edge, and the step's own estimate for each of its batches.
inline constexpr std::uint64_t kNoWorkLimit = std::numeric_limits<std::uint64_t>::max();

inline constexpr std::uint64_t kNanosecondsPerWork = 30;

struct WorkLimit {
  std::uint64_t work = kNoWorkLimit;
  const std::atomic<bool>* needless = nullptr;  // turns true when another search has the answer

  [[nodiscard]] bool allows(std::uint64_t total) const {
    return total <= work && (needless == nullptr || !needless->load(std::memory_order_relaxed));
  }
};

enum class SearchEnd : std::uint8_t { Found, NoSolution, Paused };

}  // namespace stcsp::detail
