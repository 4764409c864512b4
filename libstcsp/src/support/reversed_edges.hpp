// The sources of the edges into each node of a graph, by a counting sort.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>

#include "support/pages.hpp"
#include "support/prefix_sums.hpp"

namespace stcsp::detail {

// The graph is given as a function `list(source, add)`, which calls `add(target)` for each edge of `source`.
// A thread takes `grain` sources at a time. The order of a node's sources depends on the threads, unless one takes all.
class ReversedEdges {
 public:
  ReversedEdges() = default;
  template <class List>
  ReversedEdges(std::size_t nodes, std::size_t grain, Budget& budget, const List& list) {
    count(nodes, grain, budget, list);
    fill(grain, budget, list);
  }

  // The two passes apart, for a caller that keeps more of each edge. In fill(), `add` returns the edge's place.
  template <class List>
  void count(std::size_t nodes, std::size_t grain, Budget& budget, const List& list) {
    first_ = {nodes + 2, budget};
    for_each_edge(grain, budget, list, first_.data(), 1, [](std::uint32_t /*source*/, std::uint64_t /*place*/) {});
    to_prefix_sums(first_, budget);
    sources_ = {first_[nodes], budget};
  }
  template <class List>
  void fill(std::size_t grain, Budget& budget, const List& list) {
    for_each_edge(grain, budget, list, first_.data() + 1, ~std::uint64_t{0},
                  [&](std::uint32_t source, std::uint64_t place) { sources_[place] = source; });
  }

  [[nodiscard]] std::size_t size() const { return sources_.size(); }
  // The edges into `node` have the places from first(node) up to first(node + 1).
  [[nodiscard]] std::uint64_t first(std::size_t node) const { return first_[node + 1]; }
  [[nodiscard]] std::uint32_t source(std::uint64_t place) const { return sources_[place]; }
  [[nodiscard]] std::span<const std::uint32_t> into(std::size_t node) const {
    return {sources_.data() + first(node), sources_.data() + first(node + 1)};
  }

 private:
  // Adds `step` to the counter of each edge's target, and shows `visit` the sum.
  template <class List, class Visit>
  void for_each_edge(std::size_t grain, Budget& budget, const List& list, std::uint64_t* counters, std::uint64_t step,
                     const Visit& visit) {
    const std::size_t nodes = first_.size() - 2;
    const bool alone = grain >= nodes || worker_count() == 1;
    parallel_for(nodes, grain, budget, [&](std::size_t begin, std::size_t end) {
      Ticker ticker(budget);
      for (auto source = static_cast<std::uint32_t>(begin); source < end; ++source, ticker.tick()) {
        list(source, [&](std::size_t target) {
          const std::uint64_t sum =
              alone ? counters[target] += step
                    : std::atomic_ref(counters[target]).fetch_add(step, std::memory_order_relaxed) + step;
          visit(source, sum);
          return sum;
        });
      }
    });
  }

  Buffer<std::uint64_t> first_;
  Buffer<std::uint32_t> sources_;
};

}  // namespace stcsp::detail
