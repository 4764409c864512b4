#include "questions/reuse/kept_graph.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "support/grow.hpp"

namespace stcsp::detail::reuse {
namespace {

constexpr std::size_t kNodesPerExpansion = 256;
// For an item of a ListTable, beside its words: its start and its slots.
constexpr std::size_t kTableBytes = 24;

}  // namespace

KeptGraph::KeptGraph(const Step& step) : step_(step), labels_(step.layout.words) {}

std::uint32_t KeptGraph::add_node(std::span<const std::uint64_t> key, Budget& budget) {
  const std::size_t known = key_ids_.size();
  nodes_.reserve(known + 1);
  const std::uint32_t id = key_ids_.number(key);
  if (id < known) return id;
  node_count_.store(known + 1, std::memory_order_relaxed);
  bytes_.fetch_add(sizeof(KeptNode) + key.size_bytes() + kTableBytes, std::memory_order_relaxed);
  budget.count_nodes(1, 0);
  return id;
}

std::uint32_t KeptGraph::add_label(std::span<const std::uint64_t> label) {
  const std::size_t known = label_ids_.size();
  labels_.reserve(known + 1);
  const std::uint32_t id = label_ids_.number(label);
  if (id < known) return id;
  std::ranges::copy(label, labels_[id]);
  label_count_.store(known + 1, std::memory_order_relaxed);
  bytes_.fetch_add(2 * label.size_bytes() + kTableBytes, std::memory_order_relaxed);
  return id;
}

std::uint32_t KeptGraph::find_or_add(std::span<const std::uint64_t> key, Budget& budget) {
  const std::lock_guard lock(mutex_);
  return add_node(key, budget);
}

std::vector<std::uint64_t> KeptGraph::keys_of(std::span<const std::uint32_t> ids) const {
  std::vector<std::uint64_t> keys;
  keys.reserve(ids.size() * step_.key_words);
  const std::lock_guard lock(mutex_);
  for (const std::uint32_t id : ids) keys.insert(keys.end(), key_ids_[id].begin(), key_ids_[id].end());
  return keys;
}

void KeptGraph::expand(std::span<const std::uint32_t> ids, Budget& budget, Statistics& statistics) {
  for (std::size_t done = 0; done < ids.size(); done += kNodesPerExpansion) {
    expand_batch(ids.subspan(done, std::min(kNodesPerExpansion, ids.size() - done)), budget, statistics);
  }
}

void KeptGraph::expand_batch(std::span<const std::uint32_t> ids, Budget& budget, Statistics& statistics) {
  // For each node, its edges that stay short of the goal, and then the others.
  std::vector<std::vector<KeptEdge>> found(2 * ids.size());
  const std::size_t key_words = step_.key_words;
  const std::size_t label_words = step_.layout.words;
  std::size_t total = 0;
  const auto take = [&](const Children& children) {
    budget.poll();
    budget.admit(children.count * (sizeof(KeptNode) + 2 * kTableBytes + 16 * (key_words + label_words)));
    const std::lock_guard lock(mutex_);
    for (std::size_t child = 0; child < children.count; ++child) {
      const std::uint64_t* key = children.keys + child * key_words;
      const bool to_goal = step_.goal_lag && step_.untils_met(key);
      found[2 * std::size_t{children.parents[child]} + (to_goal ? 1 : 0)].push_back(
          {add_node({key, key_words}, budget), add_label({children.labels + child * label_words, label_words})});
    }
    total += children.count;
    if (total > kNoState) throw Stopped(StopReason::NodeLimit, "a node has too many children to keep");
    return true;
  };
  const std::vector<std::uint64_t> keys = keys_of(ids);
  steppers_.lend(step_, [&](ReusableStepper& stepper) { return stepper.expand(keys, std::cref(take), budget); });
  statistics.expanded += ids.size();
  statistics.edges += total;
  budget.count_nodes(0, ids.size());
  budget.admit(total * sizeof(KeptEdge));

  const std::lock_guard lock(mutex_);
  KeptEdge* unused = edge_blocks_.emplace_back(std::make_unique<KeptEdge[]>(total)).get();
  bytes_.fetch_add(total * sizeof(KeptEdge) + kTableBytes, std::memory_order_relaxed);
  for (std::size_t place = 0; place < ids.size(); ++place) {
    KeptNode& parent = *nodes_[ids[place]];
    if (parent.expanded()) continue;
    KeptEdge* first = unused;
    unused = std::ranges::copy(found[2 * place + 1], std::ranges::copy(found[2 * place], first).out).out;
    parent.short_of_goal = static_cast<std::uint32_t>(found[2 * place].size());
    parent.degree = static_cast<std::uint32_t>(unused - first);
    parent.first.store(first, std::memory_order_release);
  }
}

const Trace& KeptGraph::keep_way_on(std::uint32_t id, Trace run) {
  const std::size_t row_bytes = sizeof(Letter) + (step_.layout.variables.size() + 2) * sizeof(Value);
  bytes_.fetch_add(sizeof(Trace) + (run.stem.size() + run.loop.size()) * row_bytes, std::memory_order_relaxed);
  const std::lock_guard lock(mutex_);
  const Trace& kept = runs_.emplace_back(std::move(run));
  nodes_[id]->way_on.store(&kept, std::memory_order_release);
  return kept;
}

}  // namespace stcsp::detail::reuse
