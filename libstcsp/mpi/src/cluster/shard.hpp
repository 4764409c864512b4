// The nodes that one rank owns. It keeps their keys and no edges: the step finds those again when they are needed.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "cluster/message_loop.hpp"
#include "cluster/partition.hpp"
#include "cluster/reexpansion.hpp"
#include "cluster/segments.hpp"
#include "cluster/watchers.hpp"
#include "cluster/work_queue.hpp"
#include "stcsp/store.hpp"
#include "step/step.hpp"

namespace stcsp::cluster {

enum class NodeStatus : std::uint8_t {
  Absent,    // no node has this id
  Found,     // not yet expanded
  Open,      // it watches one child, or is its own only child
  Restored,  // expanded before a checkpoint or a new round of pruning, so it watches nothing
  Dead,
  Live,
};

// The channel of a record that holds a child's key and then the id of a parent that watches it.
inline constexpr unsigned kWatchChannel = 0;

using StepperMaker = std::function<std::unique_ptr<detail::Stepper>()>;
// Also gets the keys that Children::parents refers to.
using ExpansionSink = std::function<void(const detail::Children&, const std::uint64_t* parent_keys)>;

class Shard {
 public:
  Shard(const detail::Step& model_step, StepperMaker make_stepper, const StoreType& type, const RankGroup& group,
        NodeCounts& counts, detail::Budget& budget);

  // The ids of up to kBatchItems keys, until the worker's next call. A new key becomes a node, and Found.
  std::span<const NodeId> look_up(unsigned worker, const std::uint64_t* keys, std::size_t count);
  // Calls `visit(ids, records)` for runs of the records of a packet, each `stride` bytes long and led by a key.
  void look_up_packet(unsigned worker, std::span<const std::byte> records, std::size_t stride,
                      const std::function<void(std::span<const NodeId>, const std::byte*)>& visit);
  // The nodes that the worker's last look_up() added.
  [[nodiscard]] std::span<const NodeId> added(unsigned worker) const { return workers_[worker].added; }
  // For a look_up() after the search. Throws Error, as a host's predicate that changes its mind would have it.
  void expect_no_new_node(unsigned worker) const;

  void expand(unsigned worker, std::span<const NodeId> nodes, const ExpansionSink& sink);
  // As cluster::expand_again().
  void expand_again(unsigned worker, std::span<const NodeId> nodes, const TargetNamer& name, detail::StateRun& run);

  template <std::size_t kWords = 0>
  void send_watch(Outbox& outbox, const std::uint64_t* child, NodeId parent) const {
    Outbox::SendBuffer& buffer = outbox.buffer(kWatchChannel, partition.owner<kWords>(child));
    partition.pack<kWords>(child, buffer.next);
    std::memcpy(buffer.next + partition.key_bytes(), &parent, sizeof(parent));
    buffer.next += watch_bytes();
  }
  [[nodiscard]] std::size_t watch_bytes() const { return partition.key_bytes() + sizeof(NodeId); }
  [[nodiscard]] NodeId parent_in(const std::byte* watches, std::size_t index) const {
    NodeId parent = 0;
    std::memcpy(&parent, watches + index * watch_bytes() + partition.key_bytes(), sizeof(parent));
    return parent;
  }
  // For MessageLoop::run().
  [[nodiscard]] std::size_t record_room() const { return step.key_words * 8 + sizeof(NodeId); }

  // Every node's id is below it.
  [[nodiscard]] NodeId id_bound() const { return static_cast<NodeId>(claimed_ids_.load()); }
  const std::uint64_t* key(NodeId node) { return keys_.row(node); }
  bool accepting(NodeId node) { return step.accepting(key(node)); }
  NodeStatus status(NodeId node) { return statuses_[node].load(std::memory_order_relaxed); }
  void set_status(NodeId node, NodeStatus status) { statuses_[node].store(status, std::memory_order_relaxed); }
  // Counts on all threads.
  std::uint64_t count(const std::function<std::uint64_t(NodeId begin, NodeId end)>& count_in);

  Watchers& watchers() { return *watchers_; }
  void clear_watchers() { watchers_ = std::make_unique<Watchers>(budget_); }
  void free_watchers() { watchers_.reset(); }

  [[nodiscard]] const Store& store() const { return *store_; }
  [[nodiscard]] std::size_t store_bytes() const { return store_memory_.bytes(); }

  const detail::Step& step;
  const Partition partition;
  WorkQueue<NodeId> frontier;
  std::atomic<std::uint64_t> edges{0};
  std::atomic<std::uint64_t> failures{0};

 private:
  struct alignas(64) Worker {
    std::unique_ptr<detail::Stepper> stepper;
    std::vector<std::uint64_t> parent_keys;
    std::vector<std::uint64_t> unpacked_keys;
    std::vector<NodeId> unused_ids;
    std::size_t used_ids = 0;
    std::vector<NodeId> ids;
    std::span<const NodeId> added;
  };

  void claim_ids(Worker& worker);
  // The worker then has a stepper, and the nodes' keys as its `parent_keys`.
  Worker& prepare_expansion(unsigned worker, std::span<const NodeId> nodes);

  StepperMaker make_stepper_;
  NodeCounts& counts_;
  detail::Budget& budget_;
  detail::CountedMemory store_memory_;
  std::unique_ptr<Store> store_;
  Segments<std::uint64_t> keys_;
  Segments<NodeStatus> statuses_;
  std::unique_ptr<Watchers> watchers_;
  std::vector<Worker> workers_;
  std::atomic<std::uint64_t> claimed_ids_{0};
};

}  // namespace stcsp::cluster
