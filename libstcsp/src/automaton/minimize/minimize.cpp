#include <algorithm>
#include <memory>
#include <utility>

#include "automaton/graph.hpp"
#include "automaton/minimize/stages.hpp"
#include "stcsp/queries.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace detail {

// A state's height is the most times that a run from it can change between accepting and other cycles. That depends
// only on its language. With no dead end the last cycle is accepting, so accepting cycles have the even heights.
Buffer<Colour> colour_states(const AutomatonData& automaton, Budget& budget) {
  const StateGraph graph = StateGraph::of(automaton);
  Buffer<Colour> colours(graph.size(), budget);
  if (automaton.recurring) {
    // Heights need a weak automaton, so each state keeps its own colour.
    for (std::size_t state = 0; state < graph.size(); ++state) colours[state] = {automaton.accepting[state] != 0, true};
    return colours;
  }
  Buffer<StateId> heights(graph.size(), budget);
  Ticker ticker(budget);
  StateId highest = 0;
  for_each_component(graph, budget, [&](std::span<const StateId> members, bool cyclic) {
    StateId height = 0;
    // Nothing is higher than the highest so far, which mostly ends these loops early.
    for (std::size_t at = 0; at < members.size() && height < highest; ++at) {
      ticker.tick();
      for (const StateId target : graph.successors(members[at])) {
        height = std::max(height, heights[target]);
        if (height == highest) break;
      }
    }
    if (cyclic && (height % 2 == 0) != (automaton.accepting[members.front()] != 0)) ++height;
    highest = std::max(highest, height);
    for (const StateId member : members) {
      heights[member] = height;
      colours[member] = {height % 2 == 0, cyclic};
    }
  });
  return colours;
}

}  // namespace detail

// Randomness affects the run time, never the result: the classes are checked exactly, and after a collision other
// weights are drawn.
Automaton minimize(const Automaton& automaton, const Limits& limits) {
  if (automaton.state_count() == 0) return automaton;
  const detail::AutomatonData& data = automaton.data();
  detail::Budget budget(limits);
  budget.begin_phase("minimize");
  const detail::SplitLabels split(data, budget);
  detail::Buffer<detail::Colour> colours;
  for (std::uint64_t seed = 0;; ++seed) {
    const detail::LetterWeights weights(data, split, seed, budget);
    detail::Buffer<detail::LetterWeight> sums;
    // Colouring is serial, so the other threads weigh meanwhile.
    detail::TaskGroup group;
    group.run_and_wait([&] {
      group.spawn([&] { sums = weigh_states(data, weights, budget); });
      colours = colour_states(data, budget);
    });
    const detail::Buffer<StateId> leaders = find_leaders(data, colours, weights, std::move(sums), budget);
    if (std::optional<detail::AutomatonData> smallest = quotient(data, split, colours, leaders, budget)) {
      return Automaton(std::make_shared<const detail::AutomatonData>(std::move(*smallest)));
    }
  }
}

}  // namespace stcsp
