// The sweeps of flood.cpp, over a graph whose edges are compressed.
//
// The threads unpack a few neighbouring blocks, and each sweeps its own. In a deep graph a block waits for the one
// before, so one thread then sweeps what they have left open, in order.
#include <algorithm>
#include <atomic>
#include <memory>
#include <vector>

#include "prune/flood.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

class LogSweep {
 public:
  LogSweep(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, bool downwards, Budget& budget)
      : graph_(graph),
        blocks_(graph.log()->blocks),
        status_(status),
        statuses_(statuses.data()),
        downwards_(downwards),
        budget_(budget),
        slots_(std::min<std::size_t>(blocks_.chunk_count(), kBlocksPerCore * core_count())) {}

  SweepYield run() {
    SweepYield yield;
    for (std::size_t first = 0; first < blocks_.chunk_count(); first += slots_.size()) {
      budget_.count_work("block", first, blocks_.chunk_count());
      const std::size_t count = std::min(slots_.size(), blocks_.chunk_count() - first);
      parallel_for(count, 1, budget_, [&](std::size_t place, std::size_t /*end*/) {
        unpack(downwards_ ? blocks_.chunk_count() - 1 - first - place : first + place, slots_[place]);
      });
      for (Slot& slot : std::span(slots_).first(count)) {
        sweep(slot);
        yield.settled += slot.were_open - slot.open;
        yield.open += slot.open;
      }
    }
    return yield;
  }

 private:
  static constexpr std::size_t kBlocksPerCore = 4;

  struct alignas(64) Slot {
    std::unique_ptr<BlockLogReader> reader;
    const StateRun* run = nullptr;
    std::size_t were_open = 0;
    std::size_t open = 0;
  };

  void unpack(std::size_t block, Slot& slot) {
    slot.were_open = slot.open =
        std::count(statuses_ + blocks_.first_item(block), statuses_ + blocks_.first_item(block + 1), NodeStatus::Open);
    if (slot.open == 0) return;
    if (!slot.reader) slot.reader = std::make_unique<BlockLogReader>(*graph_.log(), graph_.id_bound(), budget_);
    slot.run = &slot.reader->block(block, false);
    sweep(slot);
  }

  void sweep(Slot& slot) const {
    if (slot.open == 0) return;
    const StateRun& run = *slot.run;
    for (std::size_t turn = 0; turn < run.state_count(); ++turn) {
      const std::size_t place = downwards_ ? run.state_count() - 1 - turn : turn;
      NodeStatus& own = statuses_[run.first_number + place];
      if (own != NodeStatus::Open) continue;
      const std::span successors(run.targets.data() + run.first_edge[place],
                                 run.targets.data() + run.first_edge[place + 1]);
      if (follows_successors(successors, status_, statuses_)) {
        std::atomic_ref(own).store(status_, std::memory_order_relaxed);
        --slot.open;
      }
    }
  }

  const SearchGraph& graph_;
  const ChunkLog& blocks_;
  NodeStatus status_;
  NodeStatus* statuses_;
  bool downwards_;
  Budget& budget_;
  std::vector<Slot> slots_;
};

}  // namespace

SweepYield sweep_log(const SearchGraph& graph, NodeStatus status, Buffer<NodeStatus>& statuses, bool downwards,
                     Budget& budget) {
  return LogSweep(graph, status, statuses, downwards, budget).run();
}

}  // namespace stcsp::detail
