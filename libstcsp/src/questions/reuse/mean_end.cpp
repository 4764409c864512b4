#include "questions/reuse/mean_end.hpp"

#include <array>
#include <unordered_map>
#include <utility>

#include "automaton/trim.hpp"
#include "engines/explicit/lasso.hpp"
#include "questions/plan/least_mean.hpp"

namespace stcsp::detail::reuse {
namespace {

// All that follows the starts, as an automaton that reads a label's id and its cost. State 0 stands before the starts,
// and reads the id of a path instead.
AutomatonData graph_after(const std::vector<std::uint32_t>& starts, const PathTree& tree, const QueryCall& call) {
  const BitField& cost = call.graph.step().layout.variables.back().min;
  constexpr Range kAnyCost{std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()};
  AutomatonCollector collected({{"id", {0, kNoPath}}, {"cost", kAnyCost}}, call.budget);
  std::vector<std::uint32_t> nodes;
  std::unordered_map<std::uint32_t, StateId> states;
  const auto add_edge = [&](std::uint32_t node, Value id, Value price) {
    const auto [entry, is_new] = states.try_emplace(node, next_state_id(nodes.size() + 1));
    if (is_new) nodes.push_back(node);
    collected.add_edge(entry->second, std::array{Range{id, id}, Range{price, price}});
  };
  for (const std::uint32_t start : starts) add_edge(tree.paths[start].node, start, 0);
  collected.end_state(true);
  std::vector<std::uint32_t> unexpanded;
  for (std::size_t done = 0; done < nodes.size();) {
    const std::size_t level_end = nodes.size();
    unexpanded.assign(nodes.begin() + static_cast<std::ptrdiff_t>(done), nodes.end());
    std::erase_if(unexpanded, [&](std::uint32_t node) { return call.graph.node(node).expanded(); });
    call.graph.expand(unexpanded, call.budget, call.statistics);
    for (; done < level_end; ++done) {
      call.budget.poll();
      for (const KeptEdge& edge : call.graph.node(nodes[done]).edges()) {
        add_edge(edge.to, edge.label, cost.read(call.graph.label(edge.label)));
      }
      collected.end_state(true);
    }
  }
  return std::move(collected).finish(0);
}

}  // namespace

std::optional<MeanEnd> least_mean_end(const std::vector<std::uint32_t>& starts, const PathTree& tree,
                                      const QueryCall& call) {
  const AutomatonData live = trimmed(graph_after(starts, tree, call), call.budget);
  if (live.state_count() == 0) return std::nullopt;
  MeanEnd end{0, least_mean_run(live, 1, call.budget)};
  end.path = static_cast<std::uint32_t>(end.rest.stem.front().front());
  end.rest.stem.erase(end.rest.stem.begin());
  for (std::vector<Letter>* part : {&end.rest.stem, &end.rest.loop}) {
    for (Letter& letter : *part) {
      letter = first_letter(call.graph.step().layout, call.graph.label(static_cast<std::uint32_t>(letter.front())));
    }
  }
  return end;
}

}  // namespace stcsp::detail::reuse
