// Numbers the kept nodes in the order of their ids, in two bits a node.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "prune/prune.hpp"
#include "support/prefix_sums.hpp"

namespace stcsp::detail {

class KeptRanks {
 public:
  KeptRanks(const Buffer<NodeStatus>& statuses, Budget& budget)
      : kept_((statuses.size() + 63) / 64, budget), before_(kept_.size() + 1, budget) {
    constexpr std::size_t kWordsPerTask = 1024;
    parallel_for(kept_.size(), kWordsPerTask, budget, [&](std::size_t begin, std::size_t end) {
      for (std::size_t word = begin; word < end; ++word) {
        std::uint64_t bits = 0;
        for (std::size_t node = word * 64; node < std::min(statuses.size(), word * 64 + 64); ++node) {
          bits |= std::uint64_t{statuses[node] == NodeStatus::Kept} << node % 64;
        }
        kept_[word] = bits;
        before_[word] = std::popcount(bits);
      }
    });
    to_prefix_sums(before_, budget);
  }

  [[nodiscard]] std::size_t count() const { return before_[kept_.size()]; }
  [[nodiscard]] std::uint64_t state_of(std::size_t node) const {
    return before_[node / 64] + std::popcount(kept_[node / 64] & ((std::uint64_t{1} << node % 64) - 1));
  }
  [[nodiscard]] std::vector<NodeId> nodes_of(std::uint64_t first_state, std::size_t count) const {
    std::vector<NodeId> nodes;
    nodes.reserve(count);
    std::size_t word = std::ranges::upper_bound(before_, first_state) - before_.begin() - 1;
    for (std::uint64_t state = before_[word]; nodes.size() < count; ++word) {
      for (std::uint64_t bits = kept_[word]; bits != 0 && nodes.size() < count; bits &= bits - 1) {
        if (state++ >= first_state) nodes.push_back(static_cast<NodeId>(word * 64 + std::countr_zero(bits)));
      }
    }
    return nodes;
  }

 private:
  Buffer<std::uint64_t> kept_;    // a bit for each node
  Buffer<std::uint64_t> before_;  // for each word of those, the kept nodes before it
};

}  // namespace stcsp::detail
