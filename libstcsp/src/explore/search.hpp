// The parallel search for all nodes. Each task works through a frontier of its own, and shares it with idle threads.
//
// Edges usually take most of the memory, and the step can find them again. So when memory runs out the search frees
// them and goes on with nodes alone; the later stages then expand the nodes again.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "explore/node_expander.hpp"
#include "explore/search_graph.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

class Search {
 public:
  using Clock = std::chrono::steady_clock;

  Search(const Step& step, const std::optional<StoreType>& store, Budget& budget);

  // Begins at the step's initial node.
  void start();
  // An empty log for that work.
  [[nodiscard]] EdgeLog new_log() const;
  // Goes on from earlier work, whose nodes have been restored.
  void start(EdgeLog done, Frontier waiting);
  // Returns true once all nodes are expanded, or false soon after `pause`; then it can be called again.
  bool run(std::optional<Clock::time_point> pause);

  // These are for when no run() is under way, which may have ended in an exception.
  [[nodiscard]] NodeSet& nodes() { return *nodes_; }
  [[nodiscard]] const NodeSet& nodes() const { return *nodes_; }
  [[nodiscard]] std::vector<const EdgeBlock*> blocks() const;
  void describe(Statistics& statistics) const;
  [[nodiscard]] bool keeps_edges() const { return earlier_.keeps_edges(); }
  // Frees the edges, and keeps no more. The store must be exact.
  void drop_edges();

  // Hands the finished search over. If `copied`, its edges must leave room for a copy of themselves, or are dropped.
  [[nodiscard]] SearchGraph into_graph(bool copied) &&;

 private:
  bool run_tasks(std::optional<Clock::time_point> pause);
  void gather_logs();
  void find_frontier();
  [[nodiscard]] bool fits_only_without_edges(bool copied) const;
  void work(Frontier& frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);
  [[nodiscard]] bool worth_sharing(std::size_t nodes, std::uint64_t degree) const;
  void spawn(Frontier frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);

  const Step& step_;
  Budget& budget_;
  unsigned cores_;
  std::vector<std::unique_ptr<NodeExpander>> expanders_;  // by worker
  std::unique_ptr<NodeSet> nodes_;
  EdgeLog earlier_;                     // from a checkpoint, and from expanders that are gone
  std::uint64_t expanded_earlier_ = 0;  // the nodes among those that this search expanded
  std::mutex mutex_;
  std::vector<Frontier> paused_;
  alignas(64) std::atomic<std::size_t> tasks_{0};
  std::atomic<std::size_t> unstarted_{0};
};

}  // namespace stcsp::detail
