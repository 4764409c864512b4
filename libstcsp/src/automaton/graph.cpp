#include "automaton/graph.hpp"

#include <algorithm>

#include "automaton/builder.hpp"

namespace stcsp::detail {

// A state's mark is its height on the stack of open states, from 1. A finished one has a mark above all others.
void for_each_component(const StateGraph& graph, Budget& budget,
                        const std::function<void(std::span<const StateId>, bool)>& visit) {
  struct Visit {
    std::uint64_t edge;
    StateId state;
    StateId lowest_mark;  // of the open states that it is known to reach
  };
  Buffer<StateId> marks(graph.size(), budget);
  Buffer<StateId> open(graph.size(), budget);
  Buffer<Visit> path(graph.size(), budget);
  StateId open_count = 0;
  std::size_t depth = 0;
  const auto enter = [&](StateId state) {
    open[open_count] = state;
    marks[state] = ++open_count;
    path[depth++] = {graph.first_edge[state], state, kNoState};
  };
  Ticker ticker(budget);
  enter(graph.initial);
  while (depth != 0) {
    ticker.tick();
    Visit& top = path[depth - 1];
    const std::uint64_t end = graph.first_edge[top.state + 1];
    for (; top.edge < end && marks[graph.targets[top.edge]] != 0; ++top.edge) {
      top.lowest_mark = std::min(top.lowest_mark, marks[graph.targets[top.edge]]);
    }
    if (top.edge < end) {
      enter(graph.targets[top.edge++]);
      continue;
    }
    --depth;
    const StateId mark = marks[top.state];
    if (top.lowest_mark < mark) {
      path[depth - 1].lowest_mark = std::min(path[depth - 1].lowest_mark, top.lowest_mark);
      continue;
    }
    const std::span<const StateId> members(open.data() + (mark - 1), open.data() + open_count);
    for (const StateId member : members) marks[member] = kNoState;
    open_count = mark - 1;
    visit(members, top.lowest_mark == mark);
  }
}

Buffer<bool> leads_to_cycle(const StateGraph& graph, const std::function<bool(StateId)>& is_marked, Budget& budget) {
  Buffer<bool> leads(graph.size(), budget);
  for_each_component(graph, budget, [&](std::span<const StateId> members, bool cyclic) {
    const bool found = std::ranges::any_of(members, [&](StateId state) {
      return (cyclic && is_marked(state)) ||
             std::ranges::any_of(graph.successors(state), [&](StateId next) { return leads[next]; });
    });
    for (const StateId state : members) leads[state] = found;
  });
  return leads;
}

bool all_cycles_accept(const AutomatonData& automaton, Budget& budget) {
  const auto rejects = [&](StateId state) { return automaton.accepting[state] == 0; };
  return automaton.state_count() == 0 || !leads_to_cycle(StateGraph::of(automaton), rejects, budget)[automaton.initial];
}

std::vector<StateId> shortest_path(const StateGraph& graph, std::span<const StateId> starts,
                                   const std::function<bool(StateId)>& is_goal, Budget& budget) {
  Buffer<StateId> parent(graph.size(), budget);  // a start is its own parent
  Buffer<StateId> queue(graph.size(), budget);
  std::ranges::fill(parent, kNoState);
  std::size_t found = 0;
  const auto reach = [&](StateId state, StateId from) {
    if (parent[state] != kNoState) return;
    parent[state] = from;
    queue[found++] = state;
  };
  for (const StateId start : starts) reach(start, start);
  Ticker ticker(budget);
  for (std::size_t at = 0; at < found; ++at) {
    ticker.tick();
    if (is_goal(queue[at])) {
      std::vector<StateId> path{queue[at]};
      while (parent[path.back()] != path.back()) path.push_back(parent[path.back()]);
      std::ranges::reverse(path);
      return path;
    }
    for (const StateId target : graph.successors(queue[at])) reach(target, queue[at]);
  }
  return {};
}

}  // namespace stcsp::detail
