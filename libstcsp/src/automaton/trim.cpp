#include "automaton/trim.hpp"

#include <utility>
#include <vector>

#include "automaton/builder.hpp"
#include "automaton/graph.hpp"

namespace stcsp::detail {

AutomatonData trimmed(const AutomatonData& automaton, Budget& budget) {
  AutomatonCollector kept(automaton.variables, budget);
  if (automaton.state_count() == 0) return std::move(kept).finish(0);
  const StateGraph graph = StateGraph::of(automaton);
  const Buffer<bool> lives = leads_to_cycle(
      graph, [&](StateId state) { return automaton.accepting[state] != 0; }, budget);
  const auto is_kept = [&](StateId state) { return lives[state]; };
  std::vector<StateId> numbers(graph.size());
  StateId count = 0;
  for (StateId state = 0; state < graph.size(); ++state) numbers[state] = lives[state] ? count++ : kNoState;

  std::vector<Range> box(automaton.variables.size());
  Ticker ticker(budget);
  for (StateId state = 0; state < graph.size(); ++state) {
    if (!is_kept(state)) continue;
    for (auto edge = automaton.first_edge[state]; edge < automaton.first_edge[state + 1]; ++edge, ticker.tick()) {
      if (!is_kept(automaton.targets[edge])) continue;
      for (std::size_t variable = 0; variable < box.size(); ++variable) box[variable] = automaton.range(edge, variable);
      kept.add_edge(numbers[automaton.targets[edge]], box);
    }
    kept.end_state(automaton.accepting[state] != 0);
  }
  return std::move(kept).finish(count == 0 ? 0 : numbers[automaton.initial]);
}

}  // namespace stcsp::detail
