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
  Exploration(const Site& site, std::optional<double> seconds) : site_(site), shard_(site.shard), seconds_(seconds) {}

  [[nodiscard]] bool has_work() const override { return !shard_.frontier.empty(); }

  // Nodes stay Found unless all their children were sent, so a checkpoint after an error is still true.
  bool work(Outbox& outbox) override {
    const std::vector<NodeId> nodes = shard_.frontier.pop();
    if (nodes.empty()) return false;
    site_.budget.poll();
    check_node_limit(std::max(site_.post.here.nodes.load(), site_.post.everywhere.nodes.load()), site_.budget);
    Brood brood{nodes};
    shard_.expand(outbox.worker(), nodes, [&](const detail::Children& children, const std::uint64_t* parent_keys) {
      if (shard_.step.key_words == 1) {
        send<1>(outbox, children, parent_keys, brood);
      } else {
        send<0>(outbox, children, parent_keys, brood);
      }
    });
    settle(brood);
    if (seconds_ && std::chrono::duration<double>(Clock::now() - start_).count() >= *seconds_) site_.post.pause();
    return true;
  }

  void receive(unsigned worker, const Envelope& envelope, const std::byte* records) override {
    const bool watched = envelope.channel == kWatchChannel;
    Watchers& watchers = shard_.watchers();
    shard_.look_up_packet(worker, {records, envelope.bytes},
                          watched ? shard_.watch_bytes() : shard_.partition.key_bytes(),
                          [&](std::span<const NodeId> ids, const std::byte* run) {
                            shard_.frontier.push(shard_.added(worker));
                            if (!watched) return;
                            for (const NodeId node : ids) watchers.prefetch(node);
                            for (std::size_t index = 0; index < ids.size(); ++index) {
                              watchers.add(worker, ids[index], {envelope.rank, shard_.parent_in(run, index)});
                            }
                          });
  }

 private:
  using Clock = std::chrono::steady_clock;

  // A batch of nodes while it is expanded.
  struct Brood {
    std::span<const NodeId> nodes;
    std::uint64_t edges = 0;
    std::size_t watching = kBatchItems;  // the last parent that took a child to watch
    std::array<bool, kBatchItems> has_child{};
  };

  template <std::size_t kWords>
  void send(Outbox& outbox, const detail::Children children, const std::uint64_t* parent_keys, Brood& brood) const {
    const Partition partition = shard_.partition;  // a copy, which the bytes written cannot alias
    const std::size_t words = partition.words<kWords>();
    std::size_t watching = brood.watching;
    for (std::size_t index = 0; index < children.count; ++index) {
      const std::size_t parent = children.parents[index];
      const std::uint64_t* key = children.keys + index * words;
      const bool loop = partition.same<kWords>(key, parent_keys + parent * words);
      if (parent != watching) {
        brood.has_child[parent] = true;
        if (loop) continue;
        shard_.send_watch<kWords>(outbox, key, brood.nodes[parent]);
        watching = parent;
        continue;
      }
      Outbox::Lane& lane = outbox.lane(kChildChannel, partition.owner<kWords>(key));
      std::byte* record = lane.next;
      partition.pack<kWords>(key, record);
      lane.next = record + (partition.key_bytes() & (std::size_t{loop} - 1));
    }
    brood.watching = watching;
    brood.edges += children.count;
  }

  void settle(const Brood& brood) {
    std::uint64_t failures = 0;
    for (std::size_t index = 0; index < brood.nodes.size(); ++index) {
      shard_.set_fate(brood.nodes[index], brood.has_child[index] ? Fate::Open : Fate::Dead);
      failures += brood.has_child[index] ? 0 : 1;
    }
    shard_.failures += failures;
    shard_.edges += brood.edges;
    site_.post.here.expanded += brood.nodes.size();
  }

  Site site_;
  Shard& shard_;
  std::optional<double> seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace

void add_initial_node(const Site& site) {
  const std::uint64_t* key = site.shard.step.initial_key.data();
  if (site.shard.partition.owner(key) != site.team.rank()) return;
  site.shard.frontier.push(site.shard.look_up(detail::worker_index(), key, 1));
}

bool explore(const Site& site, std::optional<double> seconds) {
  Exploration exploration(site, seconds);
  site.post.run(exploration, site.shard.record_room());
  check_node_limit(site.team.sum(site.post.here.nodes), site.budget);
  return site.team.sum(exploration.has_work() ? 1 : 0) == 0;
}

}  // namespace stcsp::cluster
