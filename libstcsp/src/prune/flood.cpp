// Floods a status in a graph whose edges are at hand, mostly without reversing them.
//
// A sweep visits the open nodes in the order of their ids, and settles each whose successors allow it. Ids follow the
// order of discovery, so most edges lead to a higher id, and a sweep from the top settles whole paths: with edges
// 0 -> 1 -> 2 and node 2 kept, it keeps 1 and then 0. A sweep from the bottom does the same for edges that lead back.
// Threads sweep runs of ids side by side. That is safe because a status only ever goes from Open to settled, so a stale
// read merely leaves a node for later. What a few sweeps leave open gets reversed edges and a flood, which is linear.
#include "prune/flood.hpp"

#include <algorithm>
#include <atomic>
#include <boost/container/static_vector.hpp>
#include <vector>

#include "support/memory_room.hpp"
#include "support/parallel.hpp"
#include "support/reversed_edges.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSweptRun = 8192;
constexpr std::size_t kSharedNodes = 128;
constexpr std::size_t kMostSweeps = 8;
constexpr std::size_t kLongestWalk = 48;
constexpr std::size_t kMostFailedWalks = 8;  // in one run
constexpr std::size_t kTrialWalks = 32;
// Reversing the edges and flooding is about five times the work of two sweeps.
constexpr unsigned kMostCoresForSweepingAlone = 4;
constexpr auto kRelaxed = std::memory_order_relaxed;

// Sweeps down and up in turn for as long as that pays. Returns whether the flood is complete.
template <class Sweep>
bool settles_by_sweeps(const Sweep& sweep) {
  for (std::size_t sweeps = 0; sweeps < kMostSweeps; sweeps += 2) {
    if (sweep(true).is_last()) return true;
    const SweepYield upwards = sweep(false);
    if (upwards.is_last()) return true;
    if (upwards.settled < upwards.open / 4) break;
  }
  return false;
}

class Flood {
 public:
  Flood(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, Budget& budget)
      : graph_(graph), status_(status), statuses_(statuses.data()), budget_(budget) {}

  void run() {
    // In a deep graph each run of ids waits for the one before, so threads that sweep side by side settle little.
    const bool alone = core_count() <= kMostCoresForSweepingAlone;
    const bool try_together = alone && worker_count() > 1 && (status_ == NodeStatus::Dropped || walks_mostly_succeed());
    if (try_together && sweep({.downwards = true, .alone = false}).is_last()) return;
    if (settles_by_sweeps([&](bool downwards) { return sweep({downwards, alone}); })) return;
    reverse_open_edges();
    flood_reversed_edges();
  }

 private:
  struct Way {
    bool downwards;
    bool alone;
  };

  [[nodiscard]] NodeStatus status_of(std::size_t node) const { return std::atomic_ref(statuses_[node]).load(kRelaxed); }

  [[nodiscard]] bool follows(std::size_t node) const {
    return follows_successors(graph_.successors(node), status_, statuses_);
  }

  void settle(std::size_t node) { std::atomic_ref(statuses_[node]).store(status_, kRelaxed); }

  // Threads that run at different speeds spoil the order of a sweep. In a shallow graph a short walk makes up for it.
  bool walks_to_kept(std::size_t start, std::size_t& failures) {
    if (status_ != NodeStatus::Kept || failures >= kMostFailedWalks) return false;
    boost::container::static_vector<NodeId, kLongestWalk> path{static_cast<NodeId>(start)};
    const auto untried = [&](NodeId node) {
      return status_of(node) != NodeStatus::Dropped && std::ranges::count(path, node) == 0;
    };
    while (path.size() < kLongestWalk) {
      const std::span<const NodeId> successors = graph_.successors(path.back());
      const auto next = std::ranges::find_if(successors, untried);
      if (next == successors.end()) break;
      path.push_back(*next);
      if (!follows(*next)) continue;
      for (const NodeId node : path) settle(node);
      return true;
    }
    ++failures;
    return false;
  }

  bool walks_mostly_succeed() {
    std::size_t failures = 0;
    for (std::size_t trial = 0; trial < kTrialWalks; ++trial) {
      const std::size_t node = graph_.id_bound() * trial / kTrialWalks;
      if (status_of(node) == NodeStatus::Open && !follows(node)) walks_to_kept(node, failures);
    }
    return failures < kMostFailedWalks;
  }

  SweepYield sweep(Way way) {
    const std::size_t count = graph_.id_bound();
    std::atomic<std::size_t> all_settled{0};
    std::atomic<std::size_t> all_open{0};
    const auto sweep_run = [&](std::size_t begin, std::size_t end) {
      std::size_t settled = 0;
      std::size_t seen = 0;
      std::size_t failed_walks = 0;
      for (std::size_t place = begin; place < end; ++place) {
        const std::size_t node = way.downwards ? count - 1 - place : place;
        if (status_of(node) != NodeStatus::Open) continue;
        ++seen;
        if (!follows(node) && (way.alone || !walks_to_kept(node, failed_walks))) continue;
        settle(node);
        ++settled;
      }
      budget_.count_work("node", end, count);
      all_settled += settled;
      all_open += seen - settled;
    };
    if (way.alone) {
      for (std::size_t begin = 0; begin < count; begin += kSweptRun) {
        budget_.poll();
        sweep_run(begin, std::min(count, begin + kSweptRun));
      }
    } else {
      parallel_for(count, kSweptRun, budget_, sweep_run);
    }
    return {all_settled, all_open};
  }

  template <class Visit>
  void for_each_open_node(const Visit& visit) {
    parallel_for(graph_.id_bound(), kSweptRun, budget_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t node = begin; node < end; ++node) {
        if (statuses_[node] == NodeStatus::Open) visit(static_cast<NodeId>(node));
      }
    });
  }

  void reverse_open_edges() {
    predecessors_ = {graph_.id_bound(), kSweptRun, budget_, [&](NodeId node, const auto& add) {
                       if (statuses_[node] != NodeStatus::Open) return;
                       for (const NodeId successor : graph_.successors(node)) {
                         if (statuses_[successor] == NodeStatus::Open && successor != node) add(successor);
                       }
                     }};
    missing_ = Buffer<std::uint32_t>(graph_.id_bound(), budget_);
    for_each_open_node([&](NodeId node) {
      const auto differs = [&](NodeId successor) { return statuses_[successor] != status_; };
      missing_[node] = status_ == NodeStatus::Kept
                           ? std::uint32_t{!follows(node)}
                           : static_cast<std::uint32_t>(std::ranges::count_if(graph_.successors(node), differs));
      if (missing_[node] == 0) missing_[node] = kSource;
    });
  }

  void flood_reversed_edges() {
    std::vector<std::vector<NodeId>> sources(graph_.id_bound() / kSweptRun + 1);
    for_each_open_node([&](NodeId node) {
      if (missing_[node] == kSource) sources[node / kSweptRun].push_back(node);
    });
    tasks_.run_and_wait([&] {
      for (std::vector<NodeId>& nodes : sources) {
        if (!nodes.empty()) spawn(std::move(nodes));
      }
    });
  }

  void spawn(std::vector<NodeId> nodes) {
    ++running_;
    tasks_.spawn([this, own = std::move(nodes)]() mutable { flood_from(std::move(own)); });
  }

  // Counts a successor of `node` as settled, and tells the one caller that thereby settles the node.
  bool is_last_missing(NodeId node) {
    const std::atomic_ref missing(missing_[node]);
    const std::uint32_t before = missing.load(kRelaxed);
    return before != 0 && before != kSource &&
           (status_ == NodeStatus::Kept ? missing.exchange(0, kRelaxed) : missing.fetch_sub(1, kRelaxed)) == 1;
  }

  void flood_from(std::vector<NodeId> nodes) {
    Ticker ticker(budget_);
    const unsigned workers = worker_count();
    for (std::vector<NodeId> next; !nodes.empty() && !tasks_.failed(); nodes.swap(next), next.clear()) {
      if (nodes.size() >= 2 * kSharedNodes && running_.load(kRelaxed) < workers) {
        spawn({nodes.begin() + static_cast<std::ptrdiff_t>(nodes.size() / 2), nodes.end()});
        nodes.resize(nodes.size() / 2);
      }
      for (const NodeId node : nodes) {
        ticker.tick();
        statuses_[node] = status_;
        for (const NodeId source : predecessors_.into(node)) {
          if (is_last_missing(source)) next.push_back(source);
        }
      }
    }
    --running_;
  }

  static constexpr std::uint32_t kSource = ~std::uint32_t{0};

  const SearchGraph& graph_;
  NodeStatus status_;
  NodeStatus* statuses_;
  Budget& budget_;
  ReversedEdges predecessors_;
  Buffer<std::uint32_t> missing_;  // the successors that a node still waits for, or kSource if none from the start
  TaskGroup tasks_;
  std::atomic<unsigned> running_{0};
};

}  // namespace

void flood_at_once(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, Budget& budget) {
  Flood(graph, status, statuses, budget).run();
}

void flood_backwards(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, Budget& budget) {
  const auto sweep = [&](bool downwards) { return sweep_log(graph, status, statuses, downwards, budget); };
  // What is settled when memory runs out stays right.
  if (graph.log() != nullptr ? settles_by_sweeps(sweep)
                             : fits_in_memory([&] { flood_at_once(graph, status, statuses, budget); })) {
    return;
  }
  constexpr std::size_t kFewestIds = 4096;
  constexpr std::size_t kBytesPerNode = 48;
  constexpr std::size_t kBytesPerEdge = 8;
  // A quarter of the room, since some ranges have more edges than others.
  const std::size_t node_bytes = kBytesPerNode + kBytesPerEdge * (graph.edge_count() / graph.id_bound() + 1);
  flood_in_id_ranges(graph, status, statuses, std::max(kFewestIds, memory_room(budget) / 4 / node_bytes), budget);
}

}  // namespace stcsp::detail
