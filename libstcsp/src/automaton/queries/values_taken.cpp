#include "automaton/automaton_data.hpp"
#include "stcsp/queries.hpp"
#include "support/parallel.hpp"
#include "support/ranges.hpp"

namespace stcsp {
namespace detail {
namespace {

// Every edge lies on some solution, as there is no dead end.
std::vector<Range> values_on_edges(const AutomatonData& automaton, std::size_t variable, Budget& budget) {
  Ticker ticker(budget);
  RangeUnion values(budget);
  const PackedLabels& labels = automaton.labels;
  const auto& [low, high] = automaton.layout.variables[variable];
  const bool own = labels.is_own(low) || labels.is_own(high);
  for (std::size_t edge = 0; edge < automaton.edge_count(); edge = own ? edge + 1 : labels.end_of_row(edge)) {
    ticker.tick();
    values.add(automaton.range(edge, variable));
    if (values.is_known_to_cover(automaton.variables[variable].range)) break;
  }
  return values.merged();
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
