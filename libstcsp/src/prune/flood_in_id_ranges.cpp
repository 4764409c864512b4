// Floods a status in a graph whose edges are compressed, or cannot be reversed in the memory that is left.
//
// The ids are cut into ranges. The edges of the open nodes of one range are read, and only those among them are kept:
// what lies outside counts with the status that it has so far. The flood is exact within that small graph, and then the
// next range follows. A range is done again only if another has settled a node since. Most edges lead to higher ids, so
// going through the ranges downwards, and then upwards, settles most graphs; the edges of a settled node are never read
// again.
#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "prune/flood.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kIdRangeRun = 1024;

class IdRange {
 public:
  IdRange(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, std::size_t begin, std::size_t end,
          Budget& budget)
      : graph_(graph), status_(status), statuses_(statuses), begin_(begin), size_(end - begin), budget_(budget) {}

  // Returns whether it settled a node.
  bool flood() {
    if (std::count(&statuses_[begin_], &statuses_[begin_] + size_, NodeStatus::Open) == 0) return false;
    inner_ = {size_, budget_};
    std::vector<EdgeBlock> blocks = log_inner_edges();
    if (!blocks.empty()) flood_at_once(SearchGraph(std::move(blocks), size_, budget_), status_, inner_, budget_);
    bool settled = false;
    for (std::size_t node = 0; node < size_; ++node) {
      if (statuses_[begin_ + node] != NodeStatus::Open || inner_[node] != status_) continue;
      statuses_[begin_ + node] = status_;
      settled = true;
    }
    return settled;
  }

 private:
  struct alignas(64) Worker {
    EdgeLog log;
    std::vector<NodeId> open;
    std::vector<NodeId> targets;
  };

  std::vector<EdgeBlock> log_inner_edges() {
    std::vector<Worker> workers;
    workers.reserve(worker_count());
    while (workers.size() < worker_count()) workers.push_back({{no_labels_, budget_}});
    parallel_for(size_, std::max(kIdRangeRun, graph_.grain()), budget_, [&](std::size_t begin, std::size_t end) {
      Worker& worker = workers[worker_index()];
      worker.open.clear();
      for (std::size_t node = begin_ + begin; node < begin_ + end; ++node) {
        if (statuses_[node] == NodeStatus::Open) worker.open.push_back(static_cast<NodeId>(node));
      }
      if (worker.open.empty()) return;
      graph_.for_each(worker.open, budget_,
                      [&](std::size_t place, const auto& successors) { log(worker.open[place], successors, worker); });
    });
    std::vector<EdgeBlock> blocks;
    for (Worker& worker : workers) std::ranges::move(worker.log.blocks, std::back_inserter(blocks));
    return blocks;
  }

  // One successor is enough to decide that a node is Kept here: for good in a flood of Kept, and for now in one of
  // Dropped.
  template <class Successors>
  void log(NodeId node, const Successors& successors, Worker& worker) {
    worker.targets.clear();
    for (const std::size_t successor : successors) {
      const NodeStatus status = statuses_[successor];
      if (status == NodeStatus::Open && successor - begin_ < size_) {
        worker.targets.push_back(static_cast<NodeId>(successor - begin_));
      } else if (status == NodeStatus::Kept || (status == NodeStatus::Open && status_ == NodeStatus::Dropped)) {
        inner_[node - begin_] = NodeStatus::Kept;
        return;
      }
    }
    inner_[node - begin_] = NodeStatus::Open;
    std::ranges::copy(worker.targets, worker.log.append(worker.targets.size(), nullptr));
    worker.log.close(static_cast<NodeId>(node - begin_), worker.targets.size(), false);
  }

  const SearchGraph& graph_;
  NodeStatus status_;
  Buffer<NodeStatus>& statuses_;
  std::size_t begin_;
  std::size_t size_;
  Budget& budget_;
  LabelLayout no_labels_;
  Buffer<NodeStatus> inner_;  // by the distance from `begin_`
};

}  // namespace

void flood_in_id_ranges(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, std::size_t ids,
                        Budget& budget) {
  const std::size_t count = (graph.id_bound() + ids - 1) / ids;
  // For each range, how many times any had settled nodes when it was last done.
  std::vector<std::size_t> done_at(count, 0);
  std::size_t changes = 1;
  for (bool downwards = true; std::ranges::min(done_at) != changes; downwards = !downwards) {
    for (std::size_t turn = 0; turn < count; ++turn) {
      budget.count_work("range of nodes", turn, count);
      budget.poll();
      const std::size_t index = downwards ? count - 1 - turn : turn;
      if (done_at[index] == changes) continue;
      const std::size_t end = std::min(graph.id_bound(), (index + 1) * ids);
      if (IdRange(graph, status, statuses, index * ids, end, budget).flood()) ++changes;
      done_at[index] = changes;
    }
  }
}

}  // namespace stcsp::detail
