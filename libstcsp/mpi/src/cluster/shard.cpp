#include "cluster/shard.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "explore/node_set.hpp"
#include "stcsp/error.hpp"

namespace stcsp::cluster {

Shard::Shard(const detail::Step& model_step, StepperMaker make_stepper, const StoreType& type, const RankGroup& group,
             NodeCounts& counts, detail::Budget& budget)
    : step(model_step),
      partition(step.key_words, step.key_bits, group.size()),
      make_stepper_(std::move(make_stepper)),
      counts_(counts),
      budget_(budget),
      store_memory_(budget),
      store_(type.make ? type.make({step.key_words, step.key_bits, detail::worker_count(), &store_memory_}) : nullptr),
      keys_(budget, step.key_words),
      statuses_(budget),
      watchers_(std::make_unique<Watchers>(budget)),
      workers_(detail::worker_count()) {
  if (!store_) throw InputError("the store '" + type.name + "' could not be made");
}

void Shard::claim_ids(Worker& worker) {
  constexpr std::size_t kClaim = 2 * kBatchItems;
  std::vector<NodeId>& ids = worker.unused_ids;
  ids.erase(ids.begin(), ids.begin() + static_cast<std::ptrdiff_t>(std::exchange(worker.used_ids, 0)));
  ids.reserve(ids.size() + kClaim);
  const std::uint64_t first = claimed_ids_.fetch_add(kClaim);
  if (first + kClaim >= std::numeric_limits<NodeId>::max()) {
    claimed_ids_ -= kClaim;
    throw Stopped(StopReason::NodeLimit, "a rank ran out of numbers for its nodes; use more ranks");
  }
  ids.resize(ids.size() + kClaim);
  std::iota(ids.end() - kClaim, ids.end(), static_cast<NodeId>(first));
}

std::span<const NodeId> Shard::look_up(unsigned worker, const std::uint64_t* keys, std::size_t count) {
  Worker& mine = workers_[worker];
  if (mine.unused_ids.size() - mine.used_ids < count) claim_ids(mine);
  mine.ids.resize(kBatchItems);
  const NodeId* unused = mine.unused_ids.data() + mine.used_ids;
  NodeId* ids = mine.ids.data();
  mine.added = {unused, store_->find_or_add({worker, count, keys, unused, ids})};
  mine.used_ids += mine.added.size();

  const std::size_t words = step.key_words;
  const NodeId* place = ids;
  for (const NodeId node : mine.added) {
    place = std::find<const NodeId*>(place, ids + count, node);
    if (place == ids + count) throw Error("the store broke its contract: it counted a key that it gave no new id");
    const std::uint64_t* key = keys + static_cast<std::size_t>(place - ids) * words;
    std::uint64_t* kept = keys_.row(node);
    kept[0] = key[0];
    std::copy(key + 1, key + words, kept + 1);
    set_status(node, NodeStatus::Found);
  }
  if (!mine.added.empty()) counts_.nodes.fetch_add(mine.added.size(), std::memory_order_relaxed);
  return {ids, count};
}

void Shard::look_up_packet(unsigned worker, std::span<const std::byte> records, std::size_t stride,
                           const std::function<void(std::span<const NodeId>, const std::byte*)>& visit) {
  std::vector<std::uint64_t>& keys = workers_[worker].unpacked_keys;
  while (!records.empty()) {
    const std::size_t count = std::min(kBatchItems, records.size() / stride);
    if (keys.size() < count * step.key_words) keys.resize(count * step.key_words);
    partition.unpack(records.data(), stride, count, keys.data());
    visit(look_up(worker, keys.data(), count), records.data());
    records = records.subspan(count * stride);
  }
}

void Shard::expect_no_new_node(unsigned worker) const {
  if (!added(worker).empty()) detail::fail_on_changed_children();
}

Shard::Worker& Shard::prepare_expansion(unsigned worker, std::span<const NodeId> nodes) {
  Worker& mine = workers_[worker];
  if (!mine.stepper) mine.stepper = make_stepper_();
  const std::size_t words = step.key_words;
  mine.parent_keys.resize(nodes.size() * words);
  std::uint64_t* copy = mine.parent_keys.data();
  for (const NodeId node : nodes) {
    const std::uint64_t* kept = key(node);
    copy[0] = kept[0];
    copy = std::copy(kept + 1, kept + words, copy + 1);
  }
  return mine;
}

void Shard::expand_again(unsigned worker, std::span<const NodeId> nodes, const TargetNamer& name,
                         detail::StateRun& run) {
  const Worker& mine = prepare_expansion(worker, nodes);
  cluster::expand_again(step, *mine.stepper, mine.parent_keys, name, run, budget_);
}

void Shard::expand(unsigned worker, std::span<const NodeId> nodes, const ExpansionSink& sink) {
  if (nodes.empty()) return;
  Worker& mine = prepare_expansion(worker, nodes);
  mine.stepper->expand(mine.parent_keys, [&](const detail::Children& children) {
    sink(children, mine.parent_keys.data());
    return true;
  });
}

std::uint64_t Shard::count(const std::function<std::uint64_t(NodeId, NodeId)>& count_in) {
  constexpr std::size_t kGrain = std::size_t{1} << 16;
  std::atomic<std::uint64_t> total{0};
  detail::parallel_for(id_bound(), kGrain, budget_, [&](std::size_t begin, std::size_t end) {
    total += count_in(static_cast<NodeId>(begin), static_cast<NodeId>(end));
  });
  return total;
}

}  // namespace stcsp::cluster
