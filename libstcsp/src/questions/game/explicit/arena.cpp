#include "questions/game/explicit/arena.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "automaton/box_cutter.hpp"
#include "automaton/graph.hpp"
#include "automaton/list_table.hpp"
#include "automaton/queries/natural.hpp"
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

class ChoiceFinder {
 public:
  ChoiceFinder(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget)
      : graph_(graph),
        roles_(roles),
        controller_first_(controller_first),
        budget_(budget),
        all_inputs_(declared_box(graph.variables, roles.inputs)),
        input_count_(volume(all_inputs_)),
        cutter_(budget),
        choices_(budget) {}

  void add_state(StateId state, ChoiceRun& run) {
    budget_.poll();
    choices_.clear();
    graph_.load_targets(state, targets_);
    const bool playable = !targets_.empty() && find_choices(state);
    const std::size_t count = playable ? choices_.size() : 0;
    run.choices_of_state.push_back(static_cast<StateId>(count));
    for (std::size_t choice = 0; choice < count; ++choice) {
      const std::span<const StateId> open = choices_[choice];
      reserve_more(run.targets, open.size(), budget_);
      run.targets_of_choice.push_back(static_cast<StateId>(open.size()));
      run.targets.insert(run.targets.end(), open.begin(), open.end());
    }
  }

 private:
  // Returns false if the opponent, moving first, has inputs to which there is no answer.
  bool find_choices(StateId state) {
    graph_.load_labels(state, roles_.inputs, inputs_);
    // One more box holds every input, and is alone wherever an input has no answer.
    const auto every_input = static_cast<BoxId>(inputs_.size());
    if (controller_first_) {
      graph_.load_labels(state, roles_.outputs, outputs_);
    } else if (!graph_.partial) {
      std::ranges::copy(all_inputs_, inputs_.add().begin());
    }
    bool answered = true;
    cutter_.cut(controller_first_ ? outputs_ : inputs_, [&](std::span<const BoxId> edges) {
      if (controller_first_ && !graph_.partial && disjoint_volume(inputs_, edges) != input_count_) return kNoState;
      open_.clear();
      for (const BoxId edge : edges) {
        if (edge != every_input) open_.push_back(targets_[edge]);
      }
      answered = answered && !open_.empty();
      std::sort(open_.begin(), open_.end());
      open_.erase(std::unique(open_.begin(), open_.end()), open_.end());
      if (answered) choices_.number(open_);
      return kNoState;
    });
    return answered;
  }

  const GameGraph& graph_;
  const Roles& roles_;
  bool controller_first_;
  Budget& budget_;
  std::vector<Range> all_inputs_;
  Natural input_count_;
  std::vector<StateId> targets_;
  Boxes inputs_;
  Boxes outputs_;
  BoxCutter cutter_;
  std::vector<StateId> open_;
  ListTable<StateId> choices_;
};

}  // namespace

// The moves of the states come first, one for each choice and in the order of the choices.
Arena::Arena(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget)
    : states_(graph.size), controller_first_(controller_first) {
  std::vector<ChoiceRun> runs((states_ + kStatesPerChoiceRun - 1) / kStatesPerChoiceRun);
  parallel_for(states_, kStatesPerChoiceRun, budget, [&](std::size_t begin, std::size_t end) {
    ChoiceFinder finder(graph, roles, controller_first, budget);
    ChoiceRun run;
    for (std::size_t state = begin; state < end; ++state) finder.add_state(static_cast<StateId>(state), run);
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
