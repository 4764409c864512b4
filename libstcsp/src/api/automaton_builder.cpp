#include "stcsp/automaton_builder.hpp"

#include <memory>
#include <set>
#include <string>
#include <utility>

#include "automaton/builder.hpp"
#include "automaton/trim.hpp"
#include "automaton/validation.hpp"
#include "stcsp/error.hpp"

namespace stcsp {

AutomatonBuilder::AutomatonBuilder(std::vector<Variable> variables) : variables_(std::move(variables)) {}

StateId AutomatonBuilder::add_state(bool accepting) {
  const StateId state = detail::next_state_id(states_.size());
  states_.push_back({accepting, {}});
  return state;
}

void AutomatonBuilder::add_edge(StateId from, Edge edge) {
  if (from >= states_.size()) throw InputError("there is no state " + std::to_string(from));
  states_[from].edges.push_back(std::move(edge));
}

detail::AutomatonData AutomatonBuilder::collect(const Limits& limits) const {
  detail::Budget budget(limits);
  budget.begin_phase("build");
  std::set<std::string> names;
  for (const Variable& variable : variables_) {
    if (const auto fault = detail::fault_of_variable(variable, names)) throw InputError(*fault);
  }
  detail::AutomatonCollector collected(variables_, budget);
  detail::Ticker ticker(budget);
  for (std::size_t state = 0; state < states_.size(); ++state) {
    for (const Edge& edge : states_[state].edges) {
      ticker.tick();
      if (const auto fault = detail::fault_of_box(edge.values, variables_)) {
        throw InputError("an edge of state " + std::to_string(state) + " " + *fault);
      }
      if (edge.to >= states_.size()) {
        throw InputError("state " + std::to_string(state) + " has an edge to state " + std::to_string(edge.to) +
                         ", which does not exist");
      }
      collected.add_edge(edge.to, edge.values);
    }
    collected.end_state(states_[state].accepting);
  }
  return std::move(collected).finish(0);
}

void AutomatonBuilder::trim(const Limits& limits) {
  detail::Budget budget(limits);
  const Automaton kept(std::make_shared<const detail::AutomatonData>(detail::trimmed(collect(limits), budget)));
  std::vector<State> states;
  states.reserve(kept.state_count());
  for (StateId state = 0; state < kept.state_count(); ++state)
    states.push_back({kept.accepting(state), kept.edges(state)});
  states_ = std::move(states);
}

Automaton AutomatonBuilder::build(const Limits& limits) const {
  detail::AutomatonData automaton = collect(limits);
  detail::Budget budget(limits);
  // It is marked as recurring only if it is not weak.
  std::optional<detail::BrokenPromise> broken = detail::find_broken_promise(automaton, budget);
  if (broken) {
    automaton.recurring = true;
    broken = detail::find_broken_promise(automaton, budget);
  }
  if (broken) throw InputError("state " + std::to_string(broken->state) + " " + broken->cause);
  return Automaton(std::make_shared<const detail::AutomatonData>(std::move(automaton)));
}

}  // namespace stcsp
