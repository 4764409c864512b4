#include "cluster/reexpansion.hpp"

#include <algorithm>

#include "automaton/builder.hpp"

namespace stcsp::cluster {

void expand_again(const detail::Step& step, detail::Stepper& stepper, std::span<const std::uint64_t> keys,
                  const TargetNamer& name, detail::StateRun& run, detail::Budget& budget) {
  const std::size_t words = run.layout != nullptr ? step.layout.words : 0;
  run.first_edge.assign(keys.size() / step.key_words + 1, 0);
  run.labels.clear();
  std::size_t edges = 0;
  stepper.expand(keys, [&](const detail::Children& children) {
    detail::extend_within(run.targets, edges + children.count, budget);
    name(children.keys, children.count, run.targets.data() + edges);
    detail::append_within(run.labels, {children.labels, children.count * words}, budget);
    std::uint64_t* const ends = run.first_edge.data() + 1;
    const std::size_t before = edges;
    for (std::size_t child = 0, count = children.count; child < count; ++child) {
      ends[children.parents[child]] = before + child + 1;
    }
    edges += children.count;
    return true;
  });
  run.targets.resize(edges);
  // A node with no child ends where the one before it does.
  for (std::size_t node = 1; node < run.first_edge.size(); ++node) {
    run.first_edge[node] = std::max(run.first_edge[node], run.first_edge[node - 1]);
  }
}

}  // namespace stcsp::cluster
