#include "prune/prune.hpp"

#include "prune/spread.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

Buffer<Fate> prune(const SearchGraph& graph, Budget& budget) {
  constexpr std::size_t kGrain = std::size_t{1} << 16;
  Buffer<Fate> fates(graph.id_bound(), budget);
  const auto update = [&](const auto& rule) {
    parallel_for(fates.size(), kGrain, budget, [&](std::size_t begin, std::size_t end) {
      for (std::size_t node = begin; node < end; ++node) fates[node] = rule(graph.kind(node), fates[node]);
    });
  };
  // Peels off the accepting nodes that cannot go on for ever.
  update([](NodeKind kind, Fate) { return kind == NodeKind::Accepting ? Fate::Open : Fate::Dropped; });
  spread_backwards(graph, Fate::Dropped, fates, budget);
  // Floods from the rest.
  update([](NodeKind kind, Fate fate) {
    return fate == Fate::Open ? Fate::Kept : kind == NodeKind::Owing ? Fate::Open : Fate::Dropped;
  });
  spread_backwards(graph, Fate::Kept, fates, budget);
  update([](NodeKind, Fate fate) { return fate == Fate::Kept ? Fate::Kept : Fate::Dropped; });
  return fates;
}

}  // namespace stcsp::detail
