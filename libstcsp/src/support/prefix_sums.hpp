// Running totals of a large array, in parallel.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "support/parallel.hpp"

namespace stcsp::detail {

// Replaces each count by the sum of those before it.
inline void to_prefix_sums(std::span<std::uint64_t> counts, Budget& budget) {
  constexpr std::size_t kGrain = std::size_t{1} << 15;
  std::vector<std::uint64_t> starts(counts.size() / kGrain + 1);
  parallel_for(counts.size(), kGrain, budget, [&](std::size_t begin, std::size_t end) {
    starts[begin / kGrain] = std::reduce(counts.data() + begin, counts.data() + end);
  });
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint64_t{0});
  parallel_for(counts.size(), kGrain, budget, [&](std::size_t begin, std::size_t end) {
    std::exclusive_scan(counts.data() + begin, counts.data() + end, counts.data() + begin, starts[begin / kGrain]);
  });
}

}  // namespace stcsp::detail
