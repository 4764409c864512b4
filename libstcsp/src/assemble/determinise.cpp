// The threads cut the edges of some subsets, and name the targets in tables of their own until they are numbered.
#include "assemble/determinise.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "automaton/box_cutter.hpp"
#include "automaton/edge_boxes.hpp"
#include "automaton/list_table.hpp"
#include "stcsp/error.hpp"
#include "support/expand_in_order.hpp"

namespace stcsp::detail {
namespace {

using Subsets = ListTable<StateId>;

constexpr std::size_t kSubsetsPerTask = 32;

// The edges of some consecutive subsets. Their targets are numbers in `targets`.
struct SubsetEdges {
  explicit SubsetEdges(Budget& budget) : targets(budget) {}

  std::vector<EdgeList> edges;
  Subsets targets;
};

SubsetEdges expand_subsets(const AutomatonData& guessing, const LabelLayout& layout, const Subsets& subsets,
                           std::size_t begin, std::size_t end, Budget& budget) {
  SubsetEdges result(budget);
  EdgeBoxes labels(guessing, layout, budget);
  BoxCutter cutter(budget);
  std::vector<std::size_t> edges;
  std::vector<StateId> target;
  const Tagger name_target = [&](std::span<const BoxId> taken) {
    target.clear();
    for (const BoxId place : taken) target.push_back(guessing.targets[edges[place]]);
    std::sort(target.begin(), target.end());
    target.erase(std::unique(target.begin(), target.end()), target.end());
    return result.targets.number(target);
  };
  for (std::size_t subset = begin; subset < end; ++subset) {
    budget.poll();
    edges.clear();
    for (const StateId state : subsets[subset]) {
      for (auto edge = guessing.first_edge[state]; edge < guessing.first_edge[state + 1]; ++edge) edges.push_back(edge);
    }
    cutter.cut(labels.load(edges), name_target);
    EdgeList& out = result.edges.emplace_back();
    out.targets.reserve(cutter.tags().size());
    make_room(out.labels, cutter.tags().size() * layout.words, &budget);
    for (std::size_t piece = 0; piece < cutter.tags().size(); ++piece) {
      labels.append(cutter.pieces()[piece], cutter.tags()[piece], out);
    }
  }
  return result;
}

void add_subsets(const AutomatonData& guessing, SubsetEdges& found, Subsets& subsets, AutomatonCollector& builder) {
  std::vector<StateId> numbers(found.targets.size(), kNoState);
  for (EdgeList& edges : found.edges) {
    for (StateId& target : edges.targets) {
      if (numbers[target] == kNoState) numbers[target] = subsets.number(found.targets[target]);
      target = numbers[target];
    }
    builder.add_edges(edges);
    builder.end_state(
        std::ranges::all_of(subsets[builder.state_count()], [&](StateId state) { return guessing.accepting[state]; }));
  }
}

}  // namespace

AutomatonData determinise(const AutomatonData& guessing, Budget& budget) {
  AutomatonCollector builder(guessing.variables, budget);
  Subsets subsets(budget);
  if (guessing.state_count() != 0) subsets.number({&guessing.initial, 1});
  const auto expand = [&](std::size_t begin, std::size_t end) {
    return expand_subsets(guessing, builder.layout(), subsets, begin, end, budget);
  };
  const std::uint64_t most = budget.limits().max_nodes;
  const auto number = [&](SubsetEdges& found) {
    add_subsets(guessing, found, subsets, builder);
    if (most == 0 || subsets.size() <= most) return true;
    throw Stopped(StopReason::NodeLimit, "the limit of " + std::to_string(most) + " nodes was reached");
  };
  expand_in_order(
      kSubsetsPerTask, 4 * kSubsetsPerTask, budget, [&] { return subsets.size(); }, expand, number);
  AutomatonData result = std::move(builder).finish(0);
  result.recurring = guessing.recurring;
  result.assumptions = guessing.assumptions;
  return result;
}

}  // namespace stcsp::detail
