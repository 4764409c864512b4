#include "automaton/validation.hpp"

#include <algorithm>
#include <vector>

#include "automaton/determinism.hpp"
#include "automaton/graph.hpp"
#include "io/csv/cell_values.hpp"
#include "io/text/source.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerCheck = 1024;

std::optional<BrokenPromise> check_edges(const AutomatonData& automaton, StateId begin, StateId end, Budget& budget) {
  const StateGraph graph = StateGraph::of(automaton);
  DeterminismCheck determinism(automaton, begin, end, budget);
  for (StateId state = begin; state < end; ++state) {
    for (const StateId target : graph.successors(state)) {
      if (target < automaton.state_count()) continue;
      return BrokenPromise{state, "has an edge to state " + std::to_string(target) + ", which does not exist"};
    }
    if (const std::optional<EdgePair> pair = determinism.overlapping_edges(state)) {
      return BrokenPromise{state, "is not deterministic: its edges " + std::to_string(pair->first) + " and " +
                                      std::to_string(pair->second) + " overlap"};
    }
  }
  return std::nullopt;
}

// A component with no way out must be an accepting cycle. Then every other one leads to such a cycle.
std::optional<BrokenPromise> check_components(const AutomatonData& automaton, Budget& budget) {
  const StateGraph graph = StateGraph::of(automaton);
  Buffer<bool> finished(graph.size(), budget);
  std::optional<BrokenPromise> broken;
  Ticker ticker(budget);
  for_each_component(graph, budget, [&](std::span<const StateId> members, bool cyclic) {
    const StateId first = members.front();
    bool lives = false;
    for (const StateId member : members) {
      ticker.tick();
      lives = lives || (cyclic && automaton.accepting[member] != 0) ||
              std::ranges::any_of(graph.successors(member), [&](StateId to) { return finished[to]; });
      if (broken || automaton.recurring || automaton.accepting[member] == automaton.accepting[first]) continue;
      broken = {first, "shares a cycle with state " + std::to_string(member) +
                           ", but only one of them is accepting, so the automaton is not weak"};
    }
    if (!lives && !broken) broken = {first, "is a dead end: it leads to no accepting cycle"};
    for (const StateId member : members) finished[member] = true;
  });
  const bool* unreached = std::ranges::find(finished, false);
  if (broken || unreached == finished.end()) return broken;
  return BrokenPromise{static_cast<StateId>(unreached - finished.begin()), "cannot be reached from the initial state"};
}

}  // namespace

std::optional<std::string> fault_of_variable(const Variable& variable, std::set<std::string>& taken) {
  const auto is_unprintable = [](const std::string& name) {
    return name.empty() || std::ranges::any_of(name, [](unsigned char byte) { return byte < ' ' || byte == '\x7f'; });
  };
  if (is_unprintable(variable.name)) return "a variable's name must not be empty or hold a control character";
  const std::string name = in_quotes(variable.name);
  if (!taken.insert(variable.name).second) return "a second variable is named " + name;
  if (variable.range.min > variable.range.max) return "the min of " + name + " is above its max";
  if (variable.places > kMostCellPlaces) return "the places of " + name + " must be from 0 to 18";
  if (variable.names.empty()) return std::nullopt;
  if (variable.places != 0) return name + " cannot have both names and places";
  if (variable.range != Range{0, std::ssize(variable.names) - 1})
    return name + " needs one name for each value, from 0 on";
  const std::set<std::string_view> distinct(variable.names.begin(), variable.names.end());
  if (distinct.size() != variable.names.size() || std::ranges::any_of(variable.names, is_unprintable)) {
    return "the names of the values of " + name + " must differ, and must not be empty or hold a control character";
  }
  return std::nullopt;
}

std::optional<std::string> fault_of_box(std::span<const Range> box, std::span<const Variable> variables) {
  if (box.size() != variables.size())
    return "has " + counted(box.size(), "value") + " for " + counted(variables.size(), "variable");
  for (std::size_t at = 0; at < box.size(); ++at) {
    const Range declared = variables[at].range;
    if (box[at].min > box[at].max) return "has a range for " + in_quotes(variables[at].name) + " that is empty";
    if (!declared.contains(box[at].min) || !declared.contains(box[at].max)) {
      return "gives " + in_quotes(variables[at].name) + " a value outside " + std::to_string(declared.min) + ".." +
             std::to_string(declared.max);
    }
  }
  return std::nullopt;
}

std::optional<BrokenPromise> find_broken_promise(const AutomatonData& automaton, Budget& budget) {
  if (automaton.state_count() == 0) return std::nullopt;
  std::vector<std::optional<BrokenPromise>> found((automaton.state_count() + kStatesPerCheck - 1) / kStatesPerCheck);
  parallel_for(automaton.state_count(), kStatesPerCheck, budget, [&](std::size_t begin, std::size_t end) {
    found[begin / kStatesPerCheck] =
        check_edges(automaton, static_cast<StateId>(begin), static_cast<StateId>(end), budget);
  });
  for (const std::optional<BrokenPromise>& broken : found) {
    if (broken) return broken;
  }
  return check_components(automaton, budget);
}

}  // namespace stcsp::detail
