// What can be said of an automaton without its labels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A view of a graph with at least one state.
struct StateGraph {
  std::span<const std::uint64_t> first_edge;
  std::span<const StateId> targets;
  StateId initial = 0;

  static StateGraph of(const AutomatonData& automaton) {
    return {automaton.first_edge, automaton.targets, automaton.initial};
  }
  [[nodiscard]] std::size_t size() const { return first_edge.size() - 1; }
  [[nodiscard]] std::span<const StateId> successors(StateId state) const {
    return targets.subspan(first_edge[state], first_edge[state + 1] - first_edge[state]);
  }
  // As ReversedEdges takes a graph.
  [[nodiscard]] auto edges() const {
    return [*this](StateId state, const auto& add) { std::ranges::for_each(successors(state), add); };
  }
};

// Calls `visit` with the states of each strongly connected component that can be reached, and whether it has a cycle.
// A component comes after all that it reaches (Tarjan 1972).
void for_each_component(const StateGraph& graph, Budget& budget,
                        const std::function<void(std::span<const StateId>, bool)>& visit);

// For each state that can be reached, whether it leads to a cycle through a state that `is_marked`.
Buffer<bool> leads_to_cycle(const StateGraph& graph, const std::function<bool(StateId)>& is_marked, Budget& budget);

// Whether no cycle passes a state that does not accept. Then every endless run is accepted.
bool all_cycles_accept(const AutomatonData& automaton, Budget& budget);

// The states of a shortest path from a member of `starts` to a goal, both included. Empty if there is none.
std::vector<StateId> shortest_path(const StateGraph& graph, std::span<const StateId> starts,
                                   const std::function<bool(StateId)>& is_goal, Budget& budget);

}  // namespace stcsp::detail
