#include "prune/prune.hpp"

#include <atomic>

#include "prune/flood.hpp"
#include "support/shared_buffer.hpp"

namespace stcsp::detail {
namespace {

// Gives each node the fate that `rule` makes of its kind and its fate so far. Returns whether it dropped an open node.
template <class Rule>
bool update_fates(const SearchGraph& graph, Buffer<Fate>& fates, Budget& budget, const Rule& rule) {
  constexpr std::size_t kGrain = std::size_t{1} << 16;
  std::atomic<bool> dropped_any{false};
  parallel_for(fates.size(), kGrain, budget, [&](std::size_t begin, std::size_t end) {
    bool dropped = false;
    for (std::size_t node = begin; node < end; ++node) {
      const Fate fate = rule(graph.kind(node), fates[node]);
      dropped |= fates[node] == Fate::Open && fate == Fate::Dropped;
      fates[node] = fate;
    }
    if (dropped) dropped_any = true;
  });
  return dropped_any;
}

}  // namespace

Buffer<Fate> prune(const SearchGraph& graph, Budget& budget) {
  Buffer<Fate> fates = shared_buffer<Fate>(graph.id_bound(), budget);
  const auto update = [&](const auto& rule) { update_fates(graph, fates, budget, rule); };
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

// Peeling and flooding take turns. Once a flood misses nothing, each node that is left has a successor that is left,
// and reaches an accepting one, so it can do that again and again.
Buffer<Fate> prune_recurring(const SearchGraph& graph, Budget& budget) {
  Buffer<Fate> fates = shared_buffer<Fate>(graph.id_bound(), budget);
  const auto update = [&](const auto& rule) { return update_fates(graph, fates, budget, rule); };
  update([](NodeKind kind, Fate) { return kind == NodeKind::Unused ? Fate::Dropped : Fate::Open; });
  while (true) {
    spread_backwards(graph, Fate::Dropped, fates, budget);
    update(
        [](NodeKind kind, Fate fate) { return fate == Fate::Open && kind == NodeKind::Accepting ? Fate::Kept : fate; });
    spread_backwards(graph, Fate::Kept, fates, budget);
    if (!update([](NodeKind, Fate fate) { return fate == Fate::Kept ? Fate::Kept : Fate::Dropped; })) return fates;
    update([](NodeKind, Fate fate) { return fate == Fate::Kept ? Fate::Open : Fate::Dropped; });
  }
}

}  // namespace stcsp::detail
