#include "automaton/builder.hpp"

#include <string>
#include <utility>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

template <class T>
Buffer<T> moved_to_buffer(std::vector<T> items, Budget& budget) {
  constexpr std::size_t kItemsPerPoll = std::size_t{1} << 18;
  Buffer<T> buffer(items.size(), budget);
  for (std::size_t at = 0; at < items.size(); at += kItemsPerPoll) {
    budget.poll();
    std::copy_n(items.data() + at, std::min(kItemsPerPoll, items.size() - at), buffer.data() + at);
  }
  return buffer;
}

}  // namespace

StateId next_state_id(std::size_t count) {
  if (count >= kNoState - 1) {
    throw Stopped(StopReason::NodeLimit, "an automaton cannot have more than " + std::to_string(count) + " states");
  }
  return static_cast<StateId>(count);
}

AutomatonCollector::AutomatonCollector(std::vector<Variable> variables, Budget& budget) : budget_(budget) {
  result_.layout = LabelLayout::for_any_box(variables);
  result_.variables = std::move(variables);
}

void AutomatonCollector::add_edge(StateId target, std::span<const Range> box) {
  push_within(edges_.targets, target, budget_);
  extend_within(edges_.labels, edges_.labels.size() + layout().words, budget_);
  layout().write(edges_.labels.data() + (edges_.labels.size() - layout().words), box);
}

void AutomatonCollector::add_edges(const EdgeList& edges) {
  append_within(edges_.targets, edges.targets, budget_);
  append_within(edges_.labels, edges.labels, budget_);
}

void AutomatonCollector::end_state(bool accepting) {
  next_state_id(state_count());
  push_within(first_edge_, edges_.targets.size(), budget_);
  accepting_.push_back(accepting ? 1 : 0);
}

AutomatonData AutomatonCollector::finish(StateId initial) && {
  result_.initial = initial;
  result_.accepting = moved_to_buffer(std::move(accepting_), budget_);
  result_.first_edge = moved_to_buffer(std::move(first_edge_), budget_);
  result_.targets = moved_to_buffer(std::move(edges_.targets), budget_);
  constexpr std::size_t kEdgesPerPoll = std::size_t{1} << 14;
  const std::vector<std::uint64_t> labels = std::move(edges_.labels);
  result_.labels = {layout(), result_.edge_count(), budget_};
  for (std::size_t first = 0; first < result_.edge_count(); first += kEdgesPerPoll) {
    budget_.poll();
    result_.labels.append(first, std::min(kEdgesPerPoll, result_.edge_count() - first),
                          labels.data() + first * layout().words, budget_);
  }
  return std::move(result_);
}

}  // namespace stcsp::detail
