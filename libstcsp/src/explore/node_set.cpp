#include "explore/node_set.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

void fail_on_changed_children() {
  throw Error("a node has other children than it had before; is every predicate pure?");
}

NodeSet::NodeSet(const Step& step, const std::optional<StoreType>& type, unsigned workers, Budget& budget)
    : budget_(budget), memory_(budget), is_default_(!type), supplies_(workers) {
  const StoreType chosen = type ? *type : builtin_store("auto");
  name_ = chosen.name;
  lossy_ = chosen.lossy;
  if (chosen.make) store_ = chosen.make({step.key_words, step.key_bits, workers, &memory_});
  if (!store_) throw InputError("the store type `" + name_ + "` made no store");
}

// A worker takes many ids at a time, so that workers rarely meet at the counter.
void NodeSet::refill(Supply& supply, std::size_t count) {
  supply.ids.erase(supply.ids.begin(), supply.ids.begin() + static_cast<std::ptrdiff_t>(supply.used));
  supply.used = 0;
  const std::size_t wanted = std::max<std::size_t>(2 * count, 64);
  const std::uint64_t first = next_id_.fetch_add(wanted, std::memory_order_relaxed);
  if (first + wanted > kIdCount) {
    throw Stopped(StopReason::NodeLimit, "the limit of " + std::to_string(kIdCount) + " nodes was reached");
  }
  supply.ids.resize(supply.ids.size() + wanted);
  std::iota(supply.ids.end() - static_cast<std::ptrdiff_t>(wanted), supply.ids.end(), static_cast<NodeId>(first));
}

std::size_t NodeSet::find_or_add(unsigned worker, const std::uint64_t* keys, std::size_t count, NodeId* ids,
                                 std::uint32_t* new_places) {
  Supply& supply = supplies_[worker];
  if (supply.ids.size() - supply.used < count) refill(supply, count);
  const NodeId* const unused = supply.ids.data() + supply.used;
  // A call that throws may have used any of the ids.
  supply.used += count;
  const std::size_t added = store_->find_or_add({worker, count, keys, unused, ids});
  supply.used -= count - added;
  if (added == 0) return 0;
  budget_.count_nodes(added, 0);
  if (new_places == nullptr && is_default_) return added;
  std::array<std::uint32_t, kMaxChildren> unwanted;
  if (new_places == nullptr) new_places = unwanted.data();
  // The offered ids rise. A test of their range is quicker than the exact one, and leaves few keys to that.
  const NodeId least = unused[0];
  const NodeId width = unused[std::min(added, count) - 1] - least;
  std::size_t near = 0;
  for (std::uint32_t place = 0; place < count; ++place) {
    new_places[near] = place;
    near += ids[place] - least <= width ? 1 : 0;
  }
  std::size_t found = 0;
  for (std::size_t at = 0; at < near && found < added; ++at) {
    const std::uint32_t place = new_places[found] = new_places[at];
    found += ids[place] == unused[found] ? 1 : 0;
  }
  if (found != added) throw Error("the store `" + name_ + "` did not give its new keys the ids that it was offered");
  return added;
}

NodeId NodeSet::id_of(const std::uint64_t* key) {
  NodeId id = 0;
  find_or_add(worker_index(), key, 1, &id);
  return id;
}

bool NodeSet::restore(const std::uint64_t* keys, const NodeId* ids, std::size_t count) {
  std::array<NodeId, kMaxChildren> given{};
  const std::uint64_t bound = std::uint64_t{*std::max_element(ids, ids + count)} + 1;
  for (std::uint64_t next = next_id_; next < bound && !next_id_.compare_exchange_weak(next, bound);) {
  }
  const std::size_t added =
      store_->find_or_add({supplies_.size() == 1 ? 0 : worker_index(), count, keys, ids, given.data()});
  budget_.count_nodes(added, 0);
  return added == count;
}

void NodeSet::for_each_in_parallel(const std::function<void(const std::uint64_t*, NodeId)>& visit) const {
  constexpr std::size_t kNodesPerPart = std::size_t{1} << 16;
  const auto* const parted = dynamic_cast<const PartedStore*>(store_.get());
  const std::size_t parts = parted != nullptr ? id_bound() / kNodesPerPart + 1 : 1;
  parallel_for(parts, 1, budget_, [&](std::size_t part, std::size_t /*end*/) {
    Ticker ticker(budget_);
    const auto polled = [&](const std::uint64_t* key, NodeId id) {
      ticker.tick();
      visit(key, id);
    };
    parted != nullptr ? parted->for_each_in_part(part, parts, polled) : store_->for_each(polled);
  });
}

std::size_t NodeSet::id_bound() const { return std::min(next_id_.load(), kIdCount); }

void NodeSet::describe(Statistics& statistics) const {
  const std::string chosen = store_->name();
  statistics.store = chosen.empty() ? name_ : chosen;
  statistics.store_bytes = memory_.bytes();
  statistics.collision_chance = collision_chance_of(*store_, lossy_);
}

double collision_chance_of(const Store& store, bool lossy) {
  const double chance = store.collision_chance();
  return lossy && chance == 0 ? std::numeric_limits<double>::quiet_NaN() : chance;
}

}  // namespace stcsp::detail
