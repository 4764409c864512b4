// Spreads a fate in a graph whose edges do not fit in memory.
//
// A window is a range of ids. Its open nodes are expanded, and only the edges among them are kept: what lies outside
// counts with the fate that it has so far. The fate is spread exactly within that small graph, and then the next window
// follows. A window is done again only if another has settled a node since. Most edges lead to higher ids, so going
// through the windows downwards, and then upwards, settles most graphs; a node that is settled is never expanded again.
#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "prune/flood.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kWindowRun = 1024;

class Window {
 public:
  Window(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, std::size_t begin, std::size_t end, Budget& budget)
      : graph_(graph), fate_(fate), fates_(fates), begin_(begin), size_(end - begin), budget_(budget) {}

  // Returns whether it settled a node.
  bool spread() {
    if (std::count(&fates_[begin_], &fates_[begin_] + size_, Fate::Open) == 0) return false;
    inner_ = {size_, budget_};
    std::vector<EdgeBlock> blocks = log_inner_edges();
    if (!blocks.empty()) spread_at_once(SearchGraph(std::move(blocks), size_, budget_), fate_, inner_, budget_);
    bool settled = false;
    for (std::size_t node = 0; node < size_; ++node) {
      if (fates_[begin_ + node] != Fate::Open || inner_[node] != fate_) continue;
      fates_[begin_ + node] = fate_;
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
    parallel_for(size_, kWindowRun, budget_, [&](std::size_t begin, std::size_t end) {
      Worker& worker = workers[worker_index()];
      worker.open.clear();
      for (std::size_t node = begin_ + begin; node < begin_ + end; ++node) {
        if (fates_[node] == Fate::Open) worker.open.push_back(static_cast<NodeId>(node));
      }
      if (worker.open.empty()) return;
      graph_.for_each(worker.open, budget_,
                      [&](std::size_t place, const auto& successors) { log(worker.open[place], successors, worker); });
    });
    std::vector<EdgeBlock> blocks;
    for (Worker& worker : workers) std::ranges::move(worker.log.blocks, std::back_inserter(blocks));
    return blocks;
  }

  // One successor is enough to decide that a node is Kept here: for good if Kept spreads, and for now if Dropped does.
  template <class Successors>
  void log(NodeId node, const Successors& successors, Worker& worker) {
    worker.targets.clear();
    for (const std::size_t successor : successors) {
      const Fate fate = fates_[successor];
      if (fate == Fate::Open && successor - begin_ < size_) {
        worker.targets.push_back(static_cast<NodeId>(successor - begin_));
      } else if (fate == Fate::Kept || (fate == Fate::Open && fate_ == Fate::Dropped)) {
        inner_[node - begin_] = Fate::Kept;
        return;
      }
    }
    inner_[node - begin_] = Fate::Open;
    std::ranges::copy(worker.targets, worker.log.append(worker.targets.size(), nullptr));
    worker.log.close(static_cast<NodeId>(node - begin_), worker.targets.size(), false);
  }

  const SearchGraph& graph_;
  Fate fate_;
  Buffer<Fate>& fates_;
  std::size_t begin_;
  std::size_t size_;
  Budget& budget_;
  LabelLayout no_labels_;
  Buffer<Fate> inner_;  // by the distance from `begin_`
};

}  // namespace

void spread_in_windows(const SearchGraph& graph, Fate fate, Buffer<Fate>& fates, std::size_t window, Budget& budget) {
  const std::size_t count = (graph.id_bound() + window - 1) / window;
  // For each window, how many times any had settled nodes when it was last done.
  std::vector<std::size_t> done_at(count, 0);
  std::size_t changes = 1;
  for (bool downwards = true; std::ranges::min(done_at) != changes; downwards = !downwards) {
    for (std::size_t turn = 0; turn < count; ++turn) {
      budget.poll();
      const std::size_t index = downwards ? count - 1 - turn : turn;
      if (done_at[index] == changes) continue;
      const std::size_t end = std::min(graph.id_bound(), (index + 1) * window);
      if (Window(graph, fate, fates, index * window, end, budget).spread()) ++changes;
      done_at[index] = changes;
    }
  }
}

}  // namespace stcsp::detail
