// Pruning with no stored edges. A node *watches* a child by sending its id to that child's owner, which notifies it
// once the child's status is settled. So statuses flood backwards along the watched edges alone.
//
// During the search each node watches its first child. Say a has the children b and c, and watches b. If b turns out
// Live, so does a, and the edge to c is never stored. If b does not, a is expanded again and watches c too. The work is
// linear, and for most models most edges are never stored.
#include <algorithm>
#include <array>
#include <cstring>

#include "cluster/stages.hpp"

namespace stcsp::cluster {
namespace {

// Its records are the ids of watchers.
constexpr unsigned kNotifyChannel = 1;

bool undecided(NodeStatus status) { return status == NodeStatus::Open || status == NodeStatus::Restored; }

class Propagation : public Activity {
 public:
  explicit Propagation(const RankContext& context)
      : shard_(context.shard), context_(context), watchers_(shard_.watchers()), unscanned_(shard_.id_bound()) {}

  void run() { context_.messages.run(*this, shard_.record_room()); }

  [[nodiscard]] bool has_work() const final {
    return !late_watchers_.empty() || !settled_.empty() || !to_expand_.empty() || unscanned_ > 0;
  }

  // Notifications come first, since they may spare a node its expansion.
  bool work(Outbox& outbox) final {
    if (!has_work()) return false;
    context_.budget.poll();
    if (const std::vector<Watcher> late = late_watchers_.pop(); !late.empty()) {
      for (const Watcher watcher : late) notify(outbox, watcher);
    } else if (const std::vector<NodeId> settled = settled_.pop(); !settled.empty()) {
      tell_watchers(outbox, settled);
    } else if (const std::vector<NodeId> to_expand = to_expand_.pop(); !to_expand.empty()) {
      watch_children(outbox, to_expand);
    } else {
      scan();
    }
    return true;
  }

  void receive(unsigned worker, const PacketHeader& header, const std::byte* records) final {
    if (header.channel == kNotifyChannel) return take_notifications({records, header.bytes});
    std::vector<Watcher> late;
    shard_.look_up_packet(worker, {records, header.bytes}, shard_.watch_bytes(),
                          [&](std::span<const NodeId> ids, const std::byte* run) {
                            shard_.expect_no_new_node(worker);
                            for (const NodeId node : ids) watchers_.prefetch(node);
                            for (std::size_t index = 0; index < ids.size(); ++index) {
                              const Watcher watcher{header.rank, shard_.parent_in(run, index)};
                              if (!worth_watching(ids[index])) continue;
                              if (!watchers_.add(worker, ids[index], watcher)) late.push_back(watcher);
                            }
                          });
    late_watchers_.push(late);
  }

 protected:
  // Where nodes go next.
  struct NextNodes {
    std::vector<NodeId> settled;    // to tell their watchers
    std::vector<NodeId> to_expand;  // to watch more children
  };

  // Each node is seen once.
  virtual void seed(NodeId begin, NodeId end, NextNodes& next) = 0;
  virtual void on_child_settled(std::span<const NodeId> watchers, NextNodes& next) = 0;
  virtual void watch_children(Outbox& outbox, std::span<const NodeId> nodes) = 0;
  virtual bool worth_watching(NodeId node) = 0;

  void queue(const NextNodes& next) {
    settled_.push(next.settled);
    to_expand_.push(next.to_expand);
  }

  Shard& shard_;

 private:
  static void notify(Outbox& outbox, Watcher watcher) {
    Outbox::SendBuffer& buffer = outbox.buffer(kNotifyChannel, watcher.rank);
    std::memcpy(buffer.next, &watcher.node, sizeof(NodeId));
    buffer.next += sizeof(NodeId);
  }

  void tell_watchers(Outbox& outbox, std::span<const NodeId> nodes) {
    detail::Ticker ticker(context_.budget);
    watchers_.tell(nodes, [&](Watcher watcher) {
      ticker.tick();
      notify(outbox, watcher);
    });
  }

  void take_notifications(std::span<const std::byte> records) {
    std::vector<NodeId> nodes(records.size() / sizeof(NodeId));
    std::memcpy(nodes.data(), records.data(), records.size());
    NextNodes next;
    on_child_settled(nodes, next);
    queue(next);
  }

  // From the last node down, as the later ones tend to be nearer to the goal.
  void scan() {
    constexpr std::int64_t kScanNodes = 4096;
    const std::int64_t end = unscanned_.fetch_sub(kScanNodes);
    if (end <= 0) return;
    NextNodes next;
    seed(static_cast<NodeId>(std::max<std::int64_t>(0, end - kScanNodes)), static_cast<NodeId>(end), next);
    queue(next);
  }

  RankContext context_;
  Watchers& watchers_;
  WorkQueue<Watcher> late_watchers_;  // they asked to watch a node that had told its watchers
  WorkQueue<NodeId> settled_;
  WorkQueue<NodeId> to_expand_;
  std::atomic<std::int64_t> unscanned_;
};

// A node dies with its last child. Without recurring goals the children of an accepting node are accepting, so only
// those nodes take part.
class Peeling final : public Propagation {
 public:
  explicit Peeling(const RankContext& context) : Propagation(context), live_children_(context.budget) {}

 private:
  void seed(NodeId begin, NodeId end, NextNodes& next) override {
    for (NodeId node = begin; node < end; ++node) {
      const NodeStatus status = shard_.status(node);
      if ((status != NodeStatus::Dead && status != NodeStatus::Restored) || !takes_part(node)) continue;
      if (status == NodeStatus::Dead) {
        next.settled.push_back(node);
      } else {
        watch_all_children(node, next);
      }
    }
  }

  void on_child_settled(std::span<const NodeId> watchers, NextNodes& next) override {
    for (const NodeId node : watchers) {
      if (!takes_part(node)) continue;
      if (live_children_[node] == 0) {
        watch_all_children(node, next);
      } else {
        drop_child(node, next);
      }
    }
  }

  void watch_children(Outbox& outbox, std::span<const NodeId> nodes) override {
    shard_.expand(outbox.worker(), nodes, [&](const detail::Children& children, const std::uint64_t* /*parents*/) {
      for (std::size_t index = 0; index < children.count; ++index) {
        const NodeId parent = nodes[children.parents[index]];
        ++live_children_[parent];
        shard_.send_watch(outbox, children.keys + index * shard_.step.key_words, parent);
      }
    });
    NextNodes next;
    for (const NodeId node : nodes) drop_child(node, next);
    queue(next);
  }

  bool worth_watching(NodeId /*node*/) override { return true; }

  bool takes_part(NodeId node) { return shard_.step.recurring || shard_.accepting(node); }

  void watch_all_children(NodeId node, NextNodes& next) {
    live_children_[node] = 1;
    next.to_expand.push_back(node);
  }

  void drop_child(NodeId node, NextNodes& next) {
    if (--live_children_[node] != 0) return;
    shard_.set_status(node, NodeStatus::Dead);
    next.settled.push_back(node);
  }

  // The watched children that are not known to be dead, and one more until all are watched. 0 while it watches one
  // child.
  Segments<std::uint32_t> live_children_;
};

// The edges whose hash, as a fraction, lies from `from` up to `to`.
struct EdgeShare {
  double from = 0;
  double to = 0;
};

// A node lives with its first live child. The undecided nodes watch a share of their edges beside those they did.
class Flooding final : public Propagation {
 public:
  Flooding(const RankContext& context, EdgeShare share)
      : Propagation(context),
        from_(static_cast<std::uint64_t>(share.from * 0x1p32)),
        to_(static_cast<std::uint64_t>(share.to * 0x1p32)) {}

 private:
  void seed(NodeId begin, NodeId end, NextNodes& next) override {
    const bool first_round = to_ == 0;
    for (NodeId node = begin; node < end; ++node) {
      const NodeStatus status = shard_.status(node);
      if (first_round && status == NodeStatus::Live && shard_.accepting(node)) next.settled.push_back(node);
      if (!first_round && undecided(status)) next.to_expand.push_back(node);
    }
  }

  // Two threads may both settle a node, which still tells its watchers once.
  void on_child_settled(std::span<const NodeId> watchers, NextNodes& next) override {
    next.settled.reserve(watchers.size());
    for (const NodeId node : watchers) {
      if (!undecided(shard_.status(node))) continue;
      shard_.set_status(node, NodeStatus::Live);
      next.settled.push_back(node);
    }
  }

  void watch_children(Outbox& outbox, std::span<const NodeId> nodes) override {
    const std::size_t words = shard_.step.key_words;
    shard_.expand(outbox.worker(), nodes, [&](const detail::Children& children, const std::uint64_t* parent_keys) {
      for (std::size_t index = 0; index < children.count; ++index) {
        const std::uint64_t* key = children.keys + index * words;
        const NodeId parent = nodes[children.parents[index]];
        std::uint64_t hash = Partition::mix(parent);
        for (std::size_t word = 0; word < words; ++word) hash = Partition::mix(hash ^ key[word]);
        if (hash >> 32 < from_ || hash >> 32 >= to_) continue;
        if (shard_.partition.same(key, parent_keys + children.parents[index] * words)) continue;
        shard_.send_watch(outbox, key, parent);
      }
    });
  }

  bool worth_watching(NodeId node) override { return shard_.status(node) != NodeStatus::Dead; }

  std::uint64_t from_;
  std::uint64_t to_;
};

std::uint64_t count_undecided(const RankContext& context) {
  return context.group.sum(context.shard.count([&](NodeId begin, NodeId end) {
    std::uint64_t count = 0;
    for (NodeId node = begin; node < end; ++node) count += undecided(context.shard.status(node)) ? 1 : 0;
    return count;
  }));
}

}  // namespace

std::uint64_t remove_dead_ends(const RankContext& context) {
  Peeling(context).run();
  return context.group.sum(context.shard.count([&shard = context.shard](NodeId begin, NodeId end) {
    std::uint64_t count = 0;
    for (NodeId node = begin; node < end; ++node) {
      if (!undecided(shard.status(node)) || !shard.accepting(node)) continue;
      shard.set_status(node, NodeStatus::Live);
      ++count;
    }
    return count;
  }));
}

// A few random edges a node connect most of a graph, so the rest are watched only by the nodes that are left then.
void flood(const RankContext& context) {
  constexpr double kSampledEdges = 3;
  const auto nodes = static_cast<double>(context.group.sum(context.messages.here.nodes));
  const auto edges = static_cast<double>(context.group.sum(context.shard.edges));
  const double sample = edges < 2 * kSampledEdges * nodes ? 1 : kSampledEdges * nodes / edges;
  for (const EdgeShare share : std::array<EdgeShare, 3>{{{0, 0}, {0, sample}, {sample, 1}}}) {
    if (share.from == 1 || count_undecided(context) == 0) break;
    Flooding(context, share).run();
  }
}

// Once a flood misses nothing, each node that is left has a child that is left, and reaches an accepting node.
bool prune_recurring(const RankContext& context) {
  while (remove_dead_ends(context) != 0) {
    flood(context);
    if (count_undecided(context) == 0) return true;
    context.shard.clear_watchers();
    context.shard.count([&shard = context.shard](NodeId begin, NodeId end) {
      for (NodeId node = begin; node < end; ++node) {
        const NodeStatus status = shard.status(node);
        if (status == NodeStatus::Live || undecided(status))
          shard.set_status(node, status == NodeStatus::Live ? NodeStatus::Restored : NodeStatus::Dead);
      }
      return std::uint64_t{0};
    });
  }
  return false;
}

}  // namespace stcsp::cluster
