#include "assemble/assemble.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "automaton/numbering.hpp"
#include "support/parallel.hpp"
#include "support/prefix_sums.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kAssembledRun = 4096;

bool drops_any(const SearchGraph& graph, const Buffer<Fate>& fates, Budget& budget) {
  std::atomic<bool> any{false};
  parallel_for(graph.id_bound(), 16 * kAssembledRun, budget, [&](std::size_t begin, std::size_t end) {
    bool found = false;
    for (std::size_t node = begin; node < end; ++node)
      found |= graph.kind(node) != NodeKind::Unused && fates[node] != Fate::Kept;
    if (found) any = true;
  });
  return any;
}

// Counts the edges of a node that lead to kept ones.
auto kept_degree(const SearchGraph& graph, const Buffer<Fate>& fates, Budget& budget) {
  return [&graph, &fates, some_dropped = drops_any(graph, fates, budget)](std::size_t node) -> std::uint64_t {
    if (!some_dropped) return graph.successors(node).size();
    return std::ranges::count_if(graph.successors(node), [&](NodeId target) { return fates[target] == Fate::Kept; });
  };
}

}  // namespace

AutomatonSize measure(const SearchGraph& graph, const Buffer<Fate>& fates, Budget& budget) {
  const auto degree = kept_degree(graph, fates, budget);
  std::atomic<std::uint64_t> states{0};
  std::atomic<std::uint64_t> edges{0};
  parallel_for(graph.id_bound(), 4 * kAssembledRun, budget, [&](std::size_t begin, std::size_t end) {
    AutomatonSize size;
    for (std::size_t node = begin; node < end; ++node) {
      if (fates[node] == Fate::Kept) size = {size.states + 1, size.edges + degree(node)};
    }
    states += size.states;
    edges += size.edges;
  });
  return {states, edges};
}

AutomatonData assemble(const SearchGraph& graph, const Buffer<Fate>& fates, NodeId root,
                       std::vector<Variable> variables, LabelLayout layout, Budget& budget) {
  const std::size_t words = layout.words;
  AutomatonData automaton{.variables = std::move(variables), .layout = std::move(layout)};
  if (fates[root] != Fate::Kept) return automaton;
  const Numbering numbering = number_breadth_first(
      graph.id_bound(), root, [&](NodeId node) { return graph.successors(node); },
      [&](NodeId node) { return fates[node] == Fate::Kept; }, budget);

  automaton.accepting = {numbering.count, budget};
  automaton.first_edge = {numbering.count + 1, budget};
  const auto degree = kept_degree(graph, fates, budget);
  parallel_for(numbering.count, kAssembledRun, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      automaton.accepting[state] = graph.kind(numbering.nodes[state]) == NodeKind::Accepting ? 1 : 0;
      automaton.first_edge[state] = degree(numbering.nodes[state]);
    }
  });
  to_prefix_sums(automaton.first_edge, budget);

  const std::size_t edge_count = automaton.first_edge[numbering.count];
  // Both arrays are admitted together, since neither is resident until it is filled.
  budget.admit(edge_count * (sizeof(StateId) + words * sizeof(std::uint64_t)));
  automaton.targets = {edge_count, budget};
  automaton.labels = {edge_count * words, budget};
  parallel_for(numbering.count, kAssembledRun, budget, [&](std::size_t begin, std::size_t end) {
    Ticker ticker(budget);
    StateId* target = automaton.targets.data() + automaton.first_edge[begin];
    std::uint64_t* label = automaton.labels.data() + automaton.first_edge[begin] * words;
    for (std::size_t state = begin; state < end; ++state) {
      const std::uint64_t* found = graph.labels(numbering.nodes[state], words);
      const std::span<const NodeId> successors = graph.successors(numbering.nodes[state]);
      const std::size_t kept = automaton.first_edge[state + 1] - automaton.first_edge[state];
      if (kept == successors.size() && kept < kAssembledRun) {
        ticker.tick();
        for (const NodeId successor : successors) *target++ = numbering.states[successor];
        label = std::copy_n(found, kept * words, label);
        continue;
      }
      for (const NodeId successor : successors) {
        ticker.tick();
        if (fates[successor] == Fate::Kept) {
          *target++ = numbering.states[successor];
          for (std::size_t word = 0; word < words; ++word) *label++ = found[word];
        }
        found += words;
      }
    }
  });
  return automaton;
}

}  // namespace stcsp::detail
