// The nodes and edges that a solver's calls have found, for all of its threads.
//
// A node's edges are published once and never change, so reading takes no lock. Ids depend on the order of the calls,
// and no answer may depend on them; the order of one node's edges is the step's. Equal labels share an id, so a call
// prices each only once for a time.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "automaton/list_table.hpp"
#include "questions/reuse/stable_rows.hpp"
#include "step/letter/reusable_stepper.hpp"

namespace stcsp::detail::reuse {

struct KeptEdge {
  std::uint32_t to = 0;
  std::uint32_t label = 0;
};

struct KeptNode {
  std::atomic<const KeptEdge*> first{nullptr};  // null until the node is expanded
  std::uint32_t short_of_goal = 0;              // this many edges come first, and lead to nodes that owe an `until`
  std::uint32_t degree = 0;
  // Null until it is known. Then a run from here that is a solution, or a trace with no loop if there is none.
  std::atomic<const Trace*> way_on{nullptr};

  [[nodiscard]] bool expanded() const { return first.load(std::memory_order_acquire) != nullptr; }
  // These are for a node that was seen expanded.
  [[nodiscard]] std::span<const KeptEdge> edges() const { return {first.load(std::memory_order_relaxed), degree}; }
  [[nodiscard]] std::span<const KeptEdge> edges(bool to_goal) const {
    return to_goal ? edges().subspan(short_of_goal) : edges().first(short_of_goal);
  }
};

class KeptGraph {
 public:
  // The step must outlive it. If that has no goal, no edge leads to one.
  explicit KeptGraph(const Step& step);

  [[nodiscard]] const Step& step() const { return step_; }
  [[nodiscard]] const KeptNode& node(std::uint32_t id) const { return *nodes_[id]; }
  [[nodiscard]] const std::uint64_t* label(std::uint32_t id) const { return labels_[id]; }
  // Above every id in the edges that the caller has seen.
  [[nodiscard]] std::size_t node_count() const { return node_count_.load(std::memory_order_relaxed); }
  [[nodiscard]] std::size_t label_count() const { return label_count_.load(std::memory_order_relaxed); }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

  std::uint32_t find_or_add(std::span<const std::uint64_t> key, Budget& budget);
  [[nodiscard]] std::vector<std::uint64_t> keys_of(std::span<const std::uint32_t> ids) const;
  // Two threads may expand one node at once, and the first to finish publishes its edges.
  void expand(std::span<const std::uint32_t> ids, Budget& budget, Statistics& statistics);
  const Trace& keep_way_on(std::uint32_t id, Trace run);

 private:
  void expand_batch(std::span<const std::uint32_t> ids, Budget& budget, Statistics& statistics);
  // These need the lock.
  std::uint32_t add_node(std::span<const std::uint64_t> key, Budget& budget);
  std::uint32_t add_label(std::span<const std::uint64_t> label);

  const Step& step_;
  WorkerPool<ReusableStepper> steppers_;
  StableRows<KeptNode> nodes_{1};
  StableRows<std::uint64_t> labels_;
  std::atomic<std::size_t> node_count_{0};
  std::atomic<std::size_t> label_count_{0};
  std::atomic<std::uint64_t> bytes_{0};

  mutable std::mutex mutex_;
  // A stop in the middle of a table's growth would spoil it for the other calls.
  Budget no_limits_{{.memory_bytes = ~std::uint64_t{0}}};
  ListTable<std::uint64_t> key_ids_{no_limits_};
  ListTable<std::uint64_t> label_ids_{no_limits_};
  std::vector<std::unique_ptr<KeptEdge[]>> edge_blocks_;
  std::deque<Trace> runs_;
};

}  // namespace stcsp::detail::reuse
