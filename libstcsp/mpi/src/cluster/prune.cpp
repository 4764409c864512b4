// Fates spread backwards, from a node to its watchers. A node starts by watching one child, and is expanded again to
// watch more only if that one does not settle its fate. So the work is linear, and most edges are never stored.
#include <algorithm>
#include <array>
#include <cstring>

#include "cluster/stages.hpp"

namespace stcsp::cluster {
namespace {

// Its records are the ids of watchers.
constexpr unsigned kNewsChannel = 1;

bool undecided(Fate fate) { return fate == Fate::Open || fate == Fate::Restored; }

class Propagation : public Activity {
 public:
  explicit Propagation(const Site& site)
      : shard_(site.shard), site_(site), watchers_(shard_.watchers()), unscanned_(shard_.id_bound()) {}

  void run() { site_.post.run(*this, shard_.record_room()); }

  [[nodiscard]] bool has_work() const final {
    return !latecomers_.empty() || !settled_.empty() || !doubtful_.empty() || unscanned_ > 0;
  }

  // News comes first, since it may spare a node its expansion.
  bool work(Outbox& outbox) final {
    if (!has_work()) return false;
    site_.budget.poll();
    if (const std::vector<Watcher> late = latecomers_.pop(); !late.empty()) {
      for (const Watcher watcher : late) send_news(outbox, watcher);
    } else if (const std::vector<NodeId> settled = settled_.pop(); !settled.empty()) {
      tell_watchers(outbox, settled);
    } else if (const std::vector<NodeId> doubtful = doubtful_.pop(); !doubtful.empty()) {
      watch_children(outbox, doubtful);
    } else {
      scan();
    }
    return true;
  }

  void receive(unsigned worker, const Envelope& envelope, const std::byte* records) final {
    if (envelope.channel == kNewsChannel) return take_news({records, envelope.bytes});
    std::vector<Watcher> late;
    shard_.look_up_packet(worker, {records, envelope.bytes}, shard_.watch_bytes(),
                          [&](std::span<const NodeId> ids, const std::byte* run) {
                            shard_.expect_no_new_node(worker);
                            for (const NodeId node : ids) watchers_.prefetch(node);
                            for (std::size_t index = 0; index < ids.size(); ++index) {
                              const Watcher watcher{envelope.rank, shard_.parent_in(run, index)};
                              if (!worth_watching(ids[index])) continue;
                              if (!watchers_.add(worker, ids[index], watcher)) late.push_back(watcher);
                            }
                          });
    latecomers_.push(late);
  }

 protected:
  // Where nodes go next.
  struct Sorting {
    std::vector<NodeId> settled;   // to tell their watchers
    std::vector<NodeId> doubtful;  // to watch more children
  };

  // Each node is seen once.
  virtual void seed(NodeId begin, NodeId end, Sorting& sorting) = 0;
  virtual void hear(std::span<const NodeId> watchers, Sorting& sorting) = 0;
  virtual void watch_children(Outbox& outbox, std::span<const NodeId> nodes) = 0;
  virtual bool worth_watching(NodeId node) = 0;

  void queue(const Sorting& sorting) {
    settled_.push(sorting.settled);
    doubtful_.push(sorting.doubtful);
  }

  Shard& shard_;

 private:
  static void send_news(Outbox& outbox, Watcher watcher) {
    Outbox::Lane& lane = outbox.lane(kNewsChannel, watcher.rank);
    std::memcpy(lane.next, &watcher.node, sizeof(NodeId));
    lane.next += sizeof(NodeId);
  }

  void tell_watchers(Outbox& outbox, std::span<const NodeId> nodes) {
    detail::Ticker ticker(site_.budget);
    watchers_.tell(nodes, [&](Watcher watcher) {
      ticker.tick();
      send_news(outbox, watcher);
    });
  }

  void take_news(std::span<const std::byte> records) {
    std::vector<NodeId> nodes(records.size() / sizeof(NodeId));
    std::memcpy(nodes.data(), records.data(), records.size());
    Sorting sorting;
    hear(nodes, sorting);
    queue(sorting);
  }

  // From the last node down, as the later ones tend to be nearer to the goal.
  void scan() {
    constexpr std::int64_t kScanNodes = 4096;
    const std::int64_t end = unscanned_.fetch_sub(kScanNodes);
    if (end <= 0) return;
    Sorting sorting;
    seed(static_cast<NodeId>(std::max<std::int64_t>(0, end - kScanNodes)), static_cast<NodeId>(end), sorting);
    queue(sorting);
  }

  Site site_;
  Watchers& watchers_;
  WorkQueue<Watcher> latecomers_;  // they asked to watch a node that had told its watchers
  WorkQueue<NodeId> settled_;
  WorkQueue<NodeId> doubtful_;
  std::atomic<std::int64_t> unscanned_;
};

// A node dies with its last child. Without recurring goals the children of an accepting node are accepting, so only
// those nodes take part.
class Peeling final : public Propagation {
 public:
  explicit Peeling(const Site& site) : Propagation(site), hopes_(site.budget) {}

 private:
  void seed(NodeId begin, NodeId end, Sorting& sorting) override {
    for (NodeId node = begin; node < end; ++node) {
      const Fate fate = shard_.fate(node);
      if ((fate != Fate::Dead && fate != Fate::Restored) || !takes_part(node)) continue;
      if (fate == Fate::Dead) {
        sorting.settled.push_back(node);
      } else {
        doubt(node, sorting);
      }
    }
  }

  void hear(std::span<const NodeId> watchers, Sorting& sorting) override {
    for (const NodeId node : watchers) {
      if (!takes_part(node)) continue;
      if (hopes_[node] == 0) {
        doubt(node, sorting);
      } else {
        lose_hope(node, sorting);
      }
    }
  }

  void watch_children(Outbox& outbox, std::span<const NodeId> nodes) override {
    shard_.expand(outbox.worker(), nodes, [&](const detail::Children& children, const std::uint64_t* /*parents*/) {
      for (std::size_t index = 0; index < children.count; ++index) {
        const NodeId parent = nodes[children.parents[index]];
        ++hopes_[parent];
        shard_.send_watch(outbox, children.keys + index * shard_.step.key_words, parent);
      }
    });
    Sorting sorting;
    for (const NodeId node : nodes) lose_hope(node, sorting);
    queue(sorting);
  }

  bool worth_watching(NodeId /*node*/) override { return true; }

  bool takes_part(NodeId node) { return shard_.step.recurring || shard_.accepting(node); }

  void doubt(NodeId node, Sorting& sorting) {
    hopes_[node] = 1;
    sorting.doubtful.push_back(node);
  }

  void lose_hope(NodeId node, Sorting& sorting) {
    if (--hopes_[node] != 0) return;
    shard_.set_fate(node, Fate::Dead);
    sorting.settled.push_back(node);
  }

  // The watched children that are not known to be dead, and one more until all are watched. 0 before the first doubt.
  Segments<std::uint32_t> hopes_;
};

// The edges whose hash, as a fraction, lies from `from` up to `to`.
struct EdgeShare {
  double from = 0;
  double to = 0;
};

// A node lives with its first live child. The undecided nodes watch a share of their edges beside those they did.
class Flooding final : public Propagation {
 public:
  Flooding(const Site& site, EdgeShare share)
      : Propagation(site),
        from_(static_cast<std::uint64_t>(share.from * 0x1p32)),
        to_(static_cast<std::uint64_t>(share.to * 0x1p32)) {}

 private:
  void seed(NodeId begin, NodeId end, Sorting& sorting) override {
    const bool first_round = to_ == 0;
    for (NodeId node = begin; node < end; ++node) {
      const Fate fate = shard_.fate(node);
      if (first_round && fate == Fate::Live && shard_.accepting(node)) sorting.settled.push_back(node);
      if (!first_round && undecided(fate)) sorting.doubtful.push_back(node);
    }
  }

  // Two threads may both settle a node, which still tells its watchers once.
  void hear(std::span<const NodeId> watchers, Sorting& sorting) override {
    sorting.settled.reserve(watchers.size());
    for (const NodeId node : watchers) {
      if (!undecided(shard_.fate(node))) continue;
      shard_.set_fate(node, Fate::Live);
      sorting.settled.push_back(node);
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

  bool worth_watching(NodeId node) override { return shard_.fate(node) != Fate::Dead; }

  std::uint64_t from_;
  std::uint64_t to_;
};

std::uint64_t count_undecided(const Site& site) {
  return site.team.sum(site.shard.count([&](NodeId begin, NodeId end) {
    std::uint64_t count = 0;
    for (NodeId node = begin; node < end; ++node) count += undecided(site.shard.fate(node)) ? 1 : 0;
    return count;
  }));
}

}  // namespace

std::uint64_t remove_dead_ends(const Site& site) {
  Peeling(site).run();
  return site.team.sum(site.shard.count([&shard = site.shard](NodeId begin, NodeId end) {
    std::uint64_t count = 0;
    for (NodeId node = begin; node < end; ++node) {
      if (!undecided(shard.fate(node)) || !shard.accepting(node)) continue;
      shard.set_fate(node, Fate::Live);
      ++count;
    }
    return count;
  }));
}

// A few random edges a node connect most of a graph, so the rest are watched only by the nodes that are left then.
void flood(const Site& site) {
  constexpr double kSampledEdges = 3;
  const auto nodes = static_cast<double>(site.team.sum(site.post.here.nodes));
  const auto edges = static_cast<double>(site.team.sum(site.shard.edges));
  const double sample = edges < 2 * kSampledEdges * nodes ? 1 : kSampledEdges * nodes / edges;
  for (const EdgeShare share : std::array<EdgeShare, 3>{{{0, 0}, {0, sample}, {sample, 1}}}) {
    if (share.from == 1 || count_undecided(site) == 0) break;
    Flooding(site, share).run();
  }
}

// Once a flood misses nothing, each node that is left has a child that is left, and reaches an accepting node.
bool prune_recurring(const Site& site) {
  while (remove_dead_ends(site) != 0) {
    flood(site);
    if (count_undecided(site) == 0) return true;
    site.shard.clear_watchers();
    site.shard.count([&shard = site.shard](NodeId begin, NodeId end) {
      for (NodeId node = begin; node < end; ++node) {
        const Fate fate = shard.fate(node);
        if (fate == Fate::Live || undecided(fate))
          shard.set_fate(node, fate == Fate::Live ? Fate::Restored : Fate::Dead);
      }
      return std::uint64_t{0};
    });
  }
  return false;
}

}  // namespace stcsp::cluster
