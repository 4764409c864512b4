// The breadth-first order of a graph: found in parallel, and the same as one thread would find.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "stcsp/automaton.hpp"
#include "support/shared_buffer.hpp"

namespace stcsp::detail {

struct Numbering {
  std::size_t count = 0;
  Buffer<std::uint32_t> nodes;  // for each state
  Buffer<StateId> states;       // for each node that was reached
};

// Numbers the wanted nodes that can be reached from a wanted root through wanted ones. `successors(nodes, visit)` calls
// `visit(place, its_successors)` for each of some nodes in turn, and sees every numbered node once.
template <class Successors, class Wanted>
class Numberer {
 public:
  Numberer(std::size_t node_count, Successors successors, Wanted wanted, Budget& budget)
      : successors_(std::move(successors)),
        wanted_(std::move(wanted)),
        budget_(budget),
        ticker_(budget),
        claims_(shared_buffer<std::uint32_t>(node_count, budget)),
        result_{0, shared_buffer<std::uint32_t>(node_count, budget), shared_buffer<StateId>(node_count, budget)} {}

  Numbering run(std::uint32_t root) {
    claims_[root] = kNumbered;
    give(root, result_.count++);
    const bool alone = worker_count() == 1;
    for (std::size_t begin = 0; begin < result_.count;) {
      const std::size_t end = result_.count;
      if (alone || end - begin < 4 * kStatesPerRun) {
        visit_in_turn(begin, end);
      } else {
        visit_together(begin, end);
      }
      begin = end;
    }
    return std::move(result_);
  }

 private:
  static constexpr std::size_t kStatesPerRun = 256;
  // A node goes to the earliest state that has an edge to it, whose claim is the greatest. No claim is 0.
  static constexpr std::uint32_t kNumbered = ~std::uint32_t{0};
  static std::uint32_t claim_of(std::size_t state) { return kNumbered - 1 - static_cast<std::uint32_t>(state); }

  void give(std::uint32_t node, std::size_t state) {
    result_.nodes[state] = node;
    result_.states[node] = static_cast<StateId>(state);
  }

  [[nodiscard]] std::span<const std::uint32_t> nodes_of(std::size_t begin, std::size_t end) const {
    return {result_.nodes.data() + begin, end - begin};
  }

  void visit_in_turn(std::size_t begin, std::size_t end) {
    for (; begin < end; begin += kStatesPerRun) {
      successors_(nodes_of(begin, std::min(end, begin + kStatesPerRun)), [&](std::size_t /*place*/, const auto& nodes) {
        for (const auto successor : nodes) {
          const auto node = static_cast<std::uint32_t>(successor);
          ticker_.tick();
          if (claims_[node] != 0 || !wanted_(node)) continue;
          claims_[node] = kNumbered;
          give(node, result_.count++);
        }
      });
    }
  }

  void visit_together(std::size_t begin, std::size_t end) {
    constexpr auto kRelaxed = std::memory_order_relaxed;
    struct Claim {
      std::uint32_t node;
      std::uint32_t strength;
    };
    struct alignas(64) Run {
      std::vector<Claim> claims;
      std::size_t first_state = 0;
    };
    std::vector<Run> runs((end - begin + kStatesPerRun - 1) / kStatesPerRun);
    parallel_for(end - begin, kStatesPerRun, budget_, [&](std::size_t first, std::size_t last) {
      std::vector<Claim>& made = runs[first / kStatesPerRun].claims;
      std::uint32_t* const claims = claims_.data();
      successors_(nodes_of(begin + first, begin + last), [&](std::size_t place, const auto& nodes) {
        const std::uint32_t own = claim_of(begin + first + place);
        for (const auto successor : nodes) {
          const auto node = static_cast<std::uint32_t>(successor);
          const std::atomic_ref claim(claims[node]);
          for (std::uint32_t best = claim.load(kRelaxed); best < own && wanted_(node);) {
            if (!claim.compare_exchange_weak(best, own, kRelaxed)) continue;
            made.push_back({node, own});
            break;
          }
        }
      });
    });
    parallel_for(runs.size(), 8, budget_, [&](std::size_t first, std::size_t last) {
      for (Run& run : std::span(runs).subspan(first, last - first)) {
        std::erase_if(run.claims, [&](const Claim& claim) { return claims_[claim.node] != claim.strength; });
      }
    });
    for (Run& run : runs) run.first_state = std::exchange(result_.count, result_.count + run.claims.size());
    parallel_for(runs.size(), 8, budget_, [&](std::size_t first, std::size_t last) {
      for (Run& run : std::span(runs).subspan(first, last - first)) {
        for (const Claim& claim : std::exchange(run.claims, {})) give(claim.node, run.first_state++);
      }
    });
  }

  Successors successors_;
  Wanted wanted_;
  Budget& budget_;
  Ticker ticker_;
  Buffer<std::uint32_t> claims_;
  Numbering result_;
};

}  // namespace stcsp::detail
