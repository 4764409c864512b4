#include "questions/game/explicit/arena.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "automaton/graph.hpp"
#include "questions/game/explicit/choices.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kStatesPerChoiceRun = 128;
constexpr std::size_t kNodesPerReversal = 4096;

// The choices of some consecutive states.
struct ChoiceRun {
  std::vector<StateId> choices_of_state;
  std::vector<StateId> targets_of_choice;
  std::vector<StateId> targets;
  std::uint64_t first_choice = 0;  // among those of all runs
  std::uint64_t first_target = 0;
};

void add_choices(const ListTable<StateId>& choices, ChoiceRun& run, Budget& budget) {
  run.choices_of_state.push_back(static_cast<StateId>(choices.size()));
  for (std::size_t choice = 0; choice < choices.size(); ++choice) {
    const std::span<const StateId> open = choices[choice];
    make_room(run.targets, open.size(), &budget);
    run.targets_of_choice.push_back(static_cast<StateId>(open.size()));
    run.targets.insert(run.targets.end(), open.begin(), open.end());
  }
}

}  // namespace

// The moves of the states come first, one for each choice and in the order of the choices.
Arena::Arena(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget)
    : states_(graph.size), controller_first_(controller_first) {
  std::vector<ChoiceRun> runs((states_ + kStatesPerChoiceRun - 1) / kStatesPerChoiceRun);
  parallel_for(states_, kStatesPerChoiceRun, budget, [&](std::size_t begin, std::size_t end) {
    ChoiceFinder finder(graph, roles, controller_first, budget);
    ChoiceRun run;
    for (std::size_t state = begin; state < end; ++state)
      add_choices(finder.of(static_cast<StateId>(state)), run, budget);
    runs[begin / kStatesPerChoiceRun] = std::move(run);
  });
  std::uint64_t choices = 0;
  std::uint64_t targets = 0;
  for (ChoiceRun& run : runs) {
    run.first_choice = std::exchange(choices, choices + run.targets_of_choice.size());
    run.first_target = std::exchange(targets, targets + run.targets.size());
  }
  const std::size_t node_count = next_state_id(states_ + choices);
  first_move_ = {node_count + 1, budget};
  moves_ = {choices + targets, budget};
  parallel_for(runs.size(), 1, budget, [&](std::size_t index, std::size_t /*end*/) {
    const ChoiceRun run = std::move(runs[index]);
    std::exclusive_scan(run.choices_of_state.begin(), run.choices_of_state.end(),
                        first_move_.data() + index * kStatesPerChoiceRun, run.first_choice);
    std::exclusive_scan(run.targets_of_choice.begin(), run.targets_of_choice.end(),
                        first_move_.data() + states_ + run.first_choice, choices + run.first_target);
    StateId* const own_choices = moves_.data() + run.first_choice;
    std::iota(own_choices, own_choices + run.targets_of_choice.size(),
              static_cast<StateId>(states_ + run.first_choice));
    std::ranges::copy(run.targets, moves_.data() + choices + run.first_target);
  });
  first_move_[node_count] = moves_.size();
  sources_ = {node_count, kNodesPerReversal, budget, StateGraph{first_move_, moves_}.edges()};
}

}  // namespace stcsp::detail
