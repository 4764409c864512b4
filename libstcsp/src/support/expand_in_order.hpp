// A breadth-first search that finds edges on all threads and numbers their targets on one. So the numbers are the same
// whatever the threads did.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "support/parallel.hpp"

namespace stcsp::detail {

// `found()` is how many nodes have a number. `expand(begin, end)` returns the edges of that many consecutive nodes,
// between `fewest` and `most` if there are enough. `number(edges)` gets each result in order, and returns false to
// stop.
template <class Found, class Expand, class Number>
void expand_in_order(std::size_t fewest, std::size_t most, Budget& budget, const Found& found, const Expand& expand,
                     const Number& number) {
  constexpr std::size_t kTasksForEachCore = 32;
  const std::size_t cores = core_count();
  std::vector<std::optional<decltype(expand(0, 0))>> results;
  for (std::size_t first = 0, count = 0; first < found(); first += count) {
    const std::size_t grain = std::clamp((found() - first) / (4 * cores), fewest, most);
    count = std::min(found() - first, kTasksForEachCore * cores * grain);
    results.clear();
    results.resize((count + grain - 1) / grain);
    const auto task = [&](std::size_t begin, std::size_t end) {
      results[begin / grain].emplace(expand(first + begin, first + end));
    };
    parallel_for(count, grain, budget, std::cref(task));
    for (auto& result : results) {
      budget.poll();
      if (result && !number(*result)) return;
    }
  }
}

}  // namespace stcsp::detail
