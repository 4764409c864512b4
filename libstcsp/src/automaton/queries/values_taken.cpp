#include <algorithm>

#include "automaton/automaton_data.hpp"
#include "stcsp/queries.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace detail {
namespace {

void join_ranges(std::vector<Range>& ranges, Ticker& ticker) {
  std::sort(ranges.begin(), ranges.end(), [&](Range left, Range right) {
    ticker.tick();
    return left.min < right.min;
  });
  std::size_t kept = 0;
  for (const Range range : ranges) {
    if (kept != 0 && (range.min <= ranges[kept - 1].max || range.min - 1 == ranges[kept - 1].max)) {
      ranges[kept - 1].max = std::max(ranges[kept - 1].max, range.max);
    } else {
      ranges[kept++] = range;
    }
  }
  ranges.resize(kept);
}

// Every edge lies on some solution, as there is no dead end.
std::vector<Range> values_on_edges(const AutomatonData& automaton, std::size_t variable, Budget& budget) {
  constexpr std::size_t kSlack = 64;
  Ticker ticker(budget);
  std::vector<Range> ranges;
  std::size_t joined = 0;
  const PackedLabels& labels = automaton.labels;
  const auto& [low, high] = automaton.layout.variables[variable];
  const bool own = labels.is_own(low) || labels.is_own(high);
  for (std::size_t edge = 0; edge < automaton.edge_count(); edge = own ? edge + 1 : labels.end_of_row(edge)) {
    ticker.tick();
    const Range range = automaton.range(edge, variable);
    if (!ranges.empty() && ranges.back().contains(range.min) && ranges.back().contains(range.max)) continue;
    ranges.push_back(range);
    if (ranges.size() < 2 * joined + kSlack) continue;
    join_ranges(ranges, ticker);
    joined = ranges.size();
    if (ranges.front() == automaton.variables[variable].range) break;
  }
  join_ranges(ranges, ticker);
  return ranges;
}

}  // namespace
}  // namespace detail

std::vector<std::vector<Range>> values_taken(const Automaton& automaton, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("values");
  std::vector<std::vector<Range>> values(automaton.variables().size());
  detail::parallel_for(values.size(), 1, budget, [&](std::size_t variable, std::size_t /*end*/) {
    values[variable] = detail::values_on_edges(automaton.data(), variable, budget);
  });
  return values;
}

}  // namespace stcsp
