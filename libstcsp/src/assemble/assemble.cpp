#include "assemble/assemble.hpp"

#include <algorithm>
#include <atomic>
#include <functional>
#include <utility>

#include "automaton/formats/notation.hpp"
#include "model/model_data.hpp"
#include "support/parallel.hpp"
#include "support/prefix_sums.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kAssembledRun = 4096;
constexpr std::size_t kNodesPerLoad = 256;

// Calls `visit` with runs of the nodes that have this status, on all threads. Returns how many there are.
std::uint64_t for_nodes_with(NodeStatus status, const SearchGraph& graph, const Buffer<NodeStatus>& statuses,
                             Budget& budget, const std::function<void(std::span<const NodeId>)>& visit) {
  std::atomic<std::uint64_t> count{0};
  parallel_for(graph.id_bound(), std::max(4 * kAssembledRun, graph.grain()), budget,
               [&](std::size_t begin, std::size_t end) {
                 std::vector<NodeId> nodes;
                 for (std::size_t node = begin; node < end; ++node) {
                   if (statuses[node] == status && graph.kind(node) != NodeKind::Unused)
                     nodes.push_back(static_cast<NodeId>(node));
                 }
                 for (std::size_t first = 0; first < nodes.size(); first += kNodesPerLoad) {
                   visit(std::span(nodes).subspan(first, std::min(kNodesPerLoad, nodes.size() - first)));
                 }
                 count += nodes.size();
                 budget.count_work("node", end, graph.id_bound());
               });
  return count;
}

template <class Successors>
std::uint32_t count_kept(const Successors& successors, const Buffer<NodeStatus>& statuses) {
  const auto is_kept = [&](std::size_t node) { return statuses[node] == NodeStatus::Kept; };
  return static_cast<std::uint32_t>(std::ranges::count_if(successors, is_kept));
}

}  // namespace

AutomatonData automaton_head(const ModelData& model, const Step& step) {
  return {.variables = model.variables,
          .layout = step.layout,
          .recurring = step.recurring,
          .assumptions = model.has_assumptions()};
}

AutomatonSize measure(const SearchGraph& graph, const Buffer<NodeStatus>& statuses, Budget& budget) {
  if (for_nodes_with(NodeStatus::Dropped, graph, statuses, budget, [](std::span<const NodeId>) {}) == 0) {
    std::atomic<std::uint64_t> states{0};
    parallel_for(statuses.size(), 16 * kAssembledRun, budget, [&](std::size_t begin, std::size_t end) {
      states += std::count(statuses.data() + begin, statuses.data() + end, NodeStatus::Kept);
    });
    return {states, graph.edge_count()};
  }
  std::atomic<std::uint64_t> edges{0};
  const std::uint64_t states =
      for_nodes_with(NodeStatus::Kept, graph, statuses, budget, [&](std::span<const NodeId> nodes) {
        std::uint64_t kept = 0;
        graph.for_each(nodes, budget,
                       [&](std::size_t, const auto& successors) { kept += count_kept(successors, statuses); });
        edges += kept;
      });
  return {states, edges};
}

void write_log(std::ostream& out, const SearchGraph& graph, const AutomatonData& head, Budget& budget) {
  Outline outline = outline_of(head);
  outline.state_count = graph.id_bound();
  const ScratchBytes& blocks = graph.log()->blocks.bytes;
  TextBuffer text;
  binary_notation().header(text, outline);
  std::uint64_t written = 0;
  blocks.read_from(0, [&](std::string_view part) {
    budget.count_work("byte", written += part.size(), blocks.size());
    budget.poll();
    return (text << part).flush(out);
  });
  binary_notation().footer(text, outline);
  text.flush(out);
}

Assembly::Assembly(SearchGraph& graph, const Buffer<NodeStatus>& statuses, NodeId root, AutomatonData head,
                   Budget& budget)
    : graph_(graph), statuses_(statuses), budget_(budget), automaton_(std::move(head)), unfiltered_(worker_count()) {
  if (statuses[root] != NodeStatus::Kept) return;
  const auto release = [&](std::span<const NodeId> nodes) { graph.release(nodes); };
  const std::uint64_t dropped = for_nodes_with(NodeStatus::Dropped, graph, statuses, budget, release);
  drops_nodes_ = dropped != 0;
  kept_ = budget.nodes() - std::min(dropped, budget.nodes());
  graph.log() != nullptr ? rank() : number(root);
}

void Assembly::number(NodeId root) {
  // The degrees are counted on the way, since the edges may be costly to see again.
  Buffer<std::uint32_t> degrees = shared_buffer<std::uint32_t>(graph_.id_bound(), budget_);
  std::atomic<std::uint64_t> visited{0};
  const auto successors = [&](std::span<const NodeId> nodes, const auto& visit) {
    if (budget_.limits().progress) budget_.count_work("node", visited += nodes.size(), kept_);
    graph_.for_each(nodes, budget_, [&](std::size_t place, const auto& targets) {
      degrees[nodes[place]] =
          drops_nodes_ ? count_kept(targets, statuses_) : static_cast<std::uint32_t>(targets.size());
      visit(place, targets);
    });
  };
  const auto is_kept = [&](NodeId node) { return statuses_[node] == NodeStatus::Kept; };
  numbering_ = Numberer(graph_.id_bound(), successors, is_kept, budget_).run(root);

  automaton_.accepting = shared_buffer<std::uint8_t>(numbering_.count, budget_);
  automaton_.first_edge = shared_buffer<std::uint64_t>(numbering_.count + 1, budget_);
  parallel_for(numbering_.count, kAssembledRun, budget_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      automaton_.accepting[state] = graph_.kind(numbering_.nodes[state]) == NodeKind::Accepting ? 1 : 0;
      automaton_.first_edge[state] = degrees[numbering_.nodes[state]];
    }
  });
  to_prefix_sums(automaton_.first_edge, budget_);
}

// Each node with an edge to a kept one is kept. So the kept nodes, in their breadth-first order, need no new search.
void Assembly::rank() {
  const KeptRanks& ranks = ranks_.emplace(statuses_, budget_);
  automaton_.accepting = {ranks.count(), budget_};
  automaton_.first_edge = {ranks.count() + 1, budget_};
  for_nodes_with(NodeStatus::Kept, graph_, statuses_, budget_, [&](std::span<const NodeId> nodes) {
    const std::size_t first = ranks.state_of(nodes[0]);
    graph_.for_each(nodes, budget_, [&](std::size_t place, const auto& targets) {
      automaton_.accepting[first + place] = graph_.kind(nodes[place]) == NodeKind::Accepting ? 1 : 0;
      automaton_.first_edge[first + place] = drops_nodes_ ? count_kept(targets, statuses_) : targets.size();
    });
  });
  to_prefix_sums(automaton_.first_edge, budget_);
}

AutomatonSize Assembly::size() const {
  const std::size_t states = automaton_.state_count();
  return {states, states == 0 ? 0 : automaton_.first_edge[states]};
}

// A run is sized by its kept edges, which may be few of all, so the nodes are loaded a few at a time.
void Assembly::load_kept_edges(std::span<const NodeId> nodes, StateRun& run) {
  StateRun& all = unfiltered_[worker_index()];
  all.layout = run.layout;
  const std::size_t words = run.layout->words;
  std::size_t kept = 0;
  for (std::size_t first = 0; first < nodes.size(); first += kNodesPerLoad) {
    graph_.load(nodes.subspan(first, std::min(kNodesPerLoad, nodes.size() - first)), all, budget_);
    for (std::size_t edge = 0; edge < all.targets.size(); ++edge) {
      if (statuses_[all.targets[edge]] != NodeStatus::Kept) continue;
      for (std::size_t word = 0; word < words; ++word) run.labels[kept * words + word] = all.label(edge)[word];
      run.targets[kept++] = all.targets[edge];
    }
  }
}

void Assembly::load_edges(StateRun& run) {
  const std::vector<NodeId> ranked =
      ranks_ ? ranks_->nodes_of(run.first_number, run.state_count()) : std::vector<NodeId>();
  const std::span<const NodeId> nodes(ranks_ ? ranked.data() : numbering_.nodes.data() + run.first_number,
                                      run.state_count());
  budget_.count_work("state", run.first_number, automaton_.state_count());
  if (drops_nodes_) {
    load_kept_edges(nodes, run);
  } else {
    graph_.load(nodes, run, budget_);
  }
  graph_.release(nodes);
  if (!ranks_) {
    const StateId* const states = numbering_.states.data();
    for (std::uint64_t& target : run.targets) target = states[target];
  } else if (drops_nodes_) {
    for (std::uint64_t& target : run.targets) target = ranks_->state_of(target);
  }
}

StateSource Assembly::source() {
  return {automaton_, [this](StateRun& run) { load_edges(run); }};
}

AutomatonData Assembly::into_automaton() && {
  fill_edges(automaton_, source().load_edges, budget_);
  return std::move(automaton_);
}

}  // namespace stcsp::detail
