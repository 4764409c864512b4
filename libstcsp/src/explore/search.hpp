// The parallel search for all nodes. Each task works through a frontier of its own, and shares it with idle threads.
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
  // Goes on from earlier work, whose nodes have been restored.
  void start(EdgeLog done, Frontier waiting);
  // Returns true once all nodes are expanded, or false soon after `pause`; then it can be called again.
  bool run(std::optional<Clock::time_point> pause);

  // These are for when no run() is under way, which may have ended in an exception.
  [[nodiscard]] NodeSet& nodes() { return *nodes_; }
  [[nodiscard]] const NodeSet& nodes() const { return *nodes_; }
  [[nodiscard]] std::vector<const EdgeBlock*> blocks() const;
  void describe(Statistics& statistics) const;
  // Indexes the blocks. The store is freed meanwhile, and only forget_edges() works afterwards.
  [[nodiscard]] SearchGraph index_edges();
  // Frees the blocks, those of each worker in a task of its own.
  void forget_edges();

 private:
  void work(Frontier& frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);
  [[nodiscard]] bool worth_sharing(std::size_t nodes, std::uint64_t degree) const;
  void spawn(Frontier frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);

  const Step& step_;
  Budget& budget_;
  unsigned cores_;
  std::vector<std::unique_ptr<NodeExpander>> expanders_;  // by worker
  std::unique_ptr<NodeSet> nodes_;
  EdgeLog earlier_;
  std::mutex mutex_;
  std::vector<Frontier> paused_;
  alignas(64) std::atomic<std::size_t> tasks_{0};
  std::atomic<std::size_t> unstarted_{0};
};

}  // namespace stcsp::detail
