// Each child goes to its owner as a bare key, and nothing comes back. With a node's first child goes the node's id, so
// that it watches that child: for many models the pruning needs no other edge.
#include <algorithm>
#include <array>
#include <chrono>
#include <string>

#include "cluster/stages.hpp"
#include "stcsp/error.hpp"

namespace stcsp::cluster {
namespace {

constexpr unsigned kChildChannel = 1;

void check_node_limit(std::uint64_t nodes, const detail::Budget& budget) {
  if (const std::uint64_t most = budget.limits().max_nodes; most != 0 && nodes > most) {
    throw Stopped(StopReason::NodeLimit, "the limit of " + std::to_string(most) + " nodes was reached");
  }
}

class Exploration final : public Activity {
 public:
  Exploration(const RankContext& context, std::optional<double> seconds)
      : context_(context), shard_(context.shard), seconds_(seconds) {}

  [[nodiscard]] bool has_work() const override { return !shard_.frontier.empty(); }

  // Nodes stay Found unless all their children were sent, so a checkpoint after an error is still true.
  bool work(Outbox& outbox) override {
    const std::vector<NodeId> nodes = shard_.frontier.pop();
    if (nodes.empty()) return false;
    context_.budget.poll();
    check_node_limit(std::max(context_.messages.here.nodes.load(), context_.messages.everywhere.nodes.load()),
                     context_.budget);
    ExpandedBatch batch{nodes};
    shard_.expand(outbox.worker(), nodes, [&](const detail::Children& children, const std::uint64_t* parent_keys) {
      if (shard_.step.key_words == 1) {
        send<1>(outbox, children, parent_keys, batch);
      } else {
        send<0>(outbox, children, parent_keys, batch);
      }
    });
    settle(batch);
    if (seconds_ && std::chrono::duration<double>(Clock::now() - start_).count() >= *seconds_)
      context_.messages.pause();
    return true;
  }

  void receive(unsigned worker, const PacketHeader& header, const std::byte* records) override {
    const bool watched = header.channel == kWatchChannel;
    Watchers& watchers = shard_.watchers();
    shard_.look_up_packet(worker, {records, header.bytes},
                          watched ? shard_.watch_bytes() : shard_.partition.key_bytes(),
                          [&](std::span<const NodeId> ids, const std::byte* run) {
                            shard_.frontier.push(shard_.added(worker));
                            if (!watched) return;
                            for (const NodeId node : ids) watchers.prefetch(node);
                            for (std::size_t index = 0; index < ids.size(); ++index) {
                              watchers.add(worker, ids[index], {header.rank, shard_.parent_in(run, index)});
                            }
                          });
  }

 private:
  using Clock = std::chrono::steady_clock;

  // A batch of nodes while it is expanded.
  struct ExpandedBatch {
    std::span<const NodeId> nodes;
    std::uint64_t edges = 0;
    std::size_t watching = kBatchItems;  // the last parent that took a child to watch
    std::array<bool, kBatchItems> has_child{};
  };

  template <std::size_t kWords>
  void send(Outbox& outbox, const detail::Children children, const std::uint64_t* parent_keys,
            ExpandedBatch& batch) const {
    const Partition partition = shard_.partition;  // a copy, which the bytes written cannot alias
    const std::size_t words = partition.words<kWords>();
    std::size_t watching = batch.watching;
    for (std::size_t index = 0; index < children.count; ++index) {
      const std::size_t parent = children.parents[index];
      const std::uint64_t* key = children.keys + index * words;
      const bool loop = partition.same<kWords>(key, parent_keys + parent * words);
      if (parent != watching) {
        batch.has_child[parent] = true;
        if (loop) continue;
        shard_.send_watch<kWords>(outbox, key, batch.nodes[parent]);
        watching = parent;
        continue;
      }
      Outbox::SendBuffer& buffer = outbox.buffer(kChildChannel, partition.owner<kWords>(key));
      std::byte* record = buffer.next;
      partition.pack<kWords>(key, record);
      buffer.next = record + (partition.key_bytes() & (std::size_t{loop} - 1));
    }
    batch.watching = watching;
    batch.edges += children.count;
  }

  void settle(const ExpandedBatch& batch) {
    std::uint64_t failures = 0;
    for (std::size_t index = 0; index < batch.nodes.size(); ++index) {
      shard_.set_status(batch.nodes[index], batch.has_child[index] ? NodeStatus::Open : NodeStatus::Dead);
      failures += batch.has_child[index] ? 0 : 1;
    }
    shard_.failures += failures;
    shard_.edges += batch.edges;
    context_.messages.here.expanded += batch.nodes.size();
  }

  RankContext context_;
  Shard& shard_;
  std::optional<double> seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace

void add_initial_node(const RankContext& context) {
  const std::uint64_t* key = context.shard.step.initial_key.data();
  if (context.shard.partition.owner(key) != context.group.rank()) return;
  context.shard.frontier.push(context.shard.look_up(detail::worker_index(), key, 1));
}

bool explore(const RankContext& context, std::optional<double> seconds) {
  Exploration exploration(context, seconds);
  context.messages.run(exploration, context.shard.record_room());
  check_node_limit(context.group.sum(context.messages.here.nodes), context.budget);
  return context.group.sum(exploration.has_work() ? 1 : 0) == 0;
}

}  // namespace stcsp::cluster
