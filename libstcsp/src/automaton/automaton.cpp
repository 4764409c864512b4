#include "stcsp/automaton.hpp"

#include <string>
#include <utility>

#include "automaton/automaton_data.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace {

void require_state(const detail::AutomatonData& data, StateId state) {
  if (state >= data.state_count()) {
    throw InputError("there is no state " + std::to_string(state) + " in an automaton of " +
                     std::to_string(data.state_count()) + " states");
  }
}

}  // namespace

Automaton::Automaton() : data_(std::make_shared<const detail::AutomatonData>()) {}

Automaton::Automaton(const std::vector<Variable>& variables)
    : data_(std::make_shared<const detail::AutomatonData>(
          detail::AutomatonData{.variables = variables, .layout = detail::LabelLayout::for_any_box(variables)})) {}

Automaton::Automaton(std::shared_ptr<const detail::AutomatonData> data) : data_(std::move(data)) {}

const std::vector<Variable>& Automaton::variables() const { return data_->variables; }

std::optional<StateId> Automaton::initial() const {
  return state_count() == 0 ? std::nullopt : std::optional(data_->initial);
}

std::size_t Automaton::state_count() const { return data_->state_count(); }

std::size_t Automaton::edge_count() const { return data_->edge_count(); }

bool Automaton::accepting(StateId state) const {
  require_state(*data_, state);
  return data_->accepting[state] != 0;
}

std::vector<Edge> Automaton::edges(StateId state) const {
  require_state(*data_, state);
  std::vector<Edge> all;
  for (std::size_t edge = data_->first_edge[state]; edge < data_->first_edge[state + 1]; ++edge) {
    all.push_back({data_->targets[edge], std::vector<Range>(variables().size())});
    for (std::size_t variable = 0; variable < variables().size(); ++variable) {
      all.back().values[variable] = data_->range(edge, variable);
    }
  }
  return all;
}

std::optional<StateId> Automaton::after(StateId state, const Letter& letter) const {
  require_state(*data_, state);
  if (letter.size() != variables().size()) {
    throw InputError("a letter has " + std::to_string(letter.size()) + " values, but the automaton has " +
                     std::to_string(variables().size()) + " variables");
  }
  for (std::size_t edge = data_->first_edge[state]; edge < data_->first_edge[state + 1]; ++edge) {
    if (data_->reads(edge, letter)) return data_->targets[edge];
  }
  return std::nullopt;
}

const std::optional<Game>& Automaton::strategy() const { return data_->strategy; }

bool Automaton::has_recurring_goals() const { return data_->recurring; }

bool Automaton::has_assumptions() const { return data_->assumptions; }

}  // namespace stcsp
