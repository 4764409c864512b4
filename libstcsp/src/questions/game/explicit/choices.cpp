#include "questions/game/explicit/choices.hpp"

#include <algorithm>

namespace stcsp::detail {

ChoiceFinder::ChoiceFinder(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget)
    : graph_(graph),
      roles_(roles),
      controller_first_(controller_first),
      budget_(budget),
      all_inputs_(declared_box(graph.variables, roles.inputs)),
      input_count_(volume(all_inputs_)),
      cutter_(budget),
      choices_(budget) {}

const ListTable<StateId>& ChoiceFinder::of(StateId state) {
  budget_.poll();
  choices_.clear();
  graph_.load_targets(state, targets_);
  if (!targets_.empty() && !find_choices(state)) choices_.clear();
  return choices_;
}

// Returns false if the opponent, moving first, has inputs to which there is no answer.
bool ChoiceFinder::find_choices(StateId state) {
  graph_.load_labels(state, roles_.inputs, inputs_);
  // One more box holds every input, and is alone wherever an input has no answer.
  const auto every_input = static_cast<BoxId>(inputs_.size());
  if (controller_first_) {
    graph_.load_labels(state, roles_.outputs, outputs_);
  } else if (!graph_.partial) {
    std::ranges::copy(all_inputs_, inputs_.add().begin());
  }
  bool answered = true;
  std::uint64_t cut = 0;
  cutter_.cut(controller_first_ ? outputs_ : inputs_, [&](std::span<const BoxId> edges) {
    cut += edges.size();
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
  budget_.spend(kWorkToCutABox * (targets_.size() + cut / 4));
  return answered;
}

}  // namespace stcsp::detail
