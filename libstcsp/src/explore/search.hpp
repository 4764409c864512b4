// The parallel search for all nodes. Each task works through a frontier of its own, and shares it with idle threads.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "explore/full_search.hpp"
#include "explore/node_expander.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

class Search final : public FullSearch {
 public:
  Search(const Step& step, const std::optional<StoreType>& store, Budget& budget);

  void start() override;
  bool run(std::optional<Clock::time_point> pause) override;

  [[nodiscard]] const NodeSet& nodes() const override { return *nodes_; }
  void describe(Statistics& statistics) const override;
  // The memory of the edges so far.
  [[nodiscard]] std::uint64_t edge_bytes() const;

  [[nodiscard]] SearchGraph into_graph() && override;

 private:
  void work(Frontier& frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);
  [[nodiscard]] bool worth_sharing(std::size_t nodes, std::uint64_t degree) const;
  void spawn(Frontier frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause);

  const Step& step_;
  Budget& budget_;
  unsigned cores_;
  std::vector<std::unique_ptr<NodeExpander>> expanders_;  // by worker
  std::unique_ptr<NodeSet> nodes_;
  std::mutex mutex_;
  std::vector<Frontier> paused_;
  alignas(64) std::atomic<std::size_t> tasks_{0};
  std::atomic<std::size_t> unstarted_{0};
};

}  // namespace stcsp::detail
