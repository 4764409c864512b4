#include "engines/explicit/witness.hpp"

#include <algorithm>
#include <atomic>
#include <iterator>
#include <utility>
#include <vector>

#include "engines/explicit/lasso.hpp"
#include "engines/explicit/levels.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

NodeId add_start(std::span<const std::uint64_t> key, NodeSet& nodes) {
  NodeId id = 0;
  std::uint32_t place = 0;
  nodes.find_or_add(worker_index(), key.data(), 1, &id, &place);
  return id;
}

class DepthFirst final : public WitnessSearch {
 public:
  DepthFirst(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes, Statistics& statistics,
             Budget& budget)
      : start_(start.begin(), start.end()), id_(add_start(start, nodes)), lasso_(step, nodes, statistics, budget) {}

  std::optional<FoundRun> advance(std::uint64_t work_limit) override { return within({work_limit}); }

  std::optional<FoundRun> within(const WorkLimit& limit) {
    const SearchEnd end = lasso_.advance(id_, start_.data(), limit);
    if (end == SearchEnd::Paused) return std::nullopt;
    if (end == SearchEnd::NoSolution) return FoundRun();
    Trace trace = lasso_.trace();
    shorten_stem(trace, 0);
    return FoundRun{std::move(trace), std::nullopt};
  }

 private:
  std::vector<std::uint64_t> start_;
  NodeId id_;
  LassoSearch lasso_;
};

// Asks of each goal, the nearest first, whether it can go on for ever. The work of an answer is that of the levels up
// to its goal plus that of the lassos, however far the levels have run ahead.
class BreadthFirst final : public WitnessSearch {
 public:
  // With a `goal_lag`, an answer has its goal time.
  BreadthFirst(const Step& step, std::span<const std::uint64_t> start, std::optional<std::uint64_t> goal_lag,
               NodeSet& nodes, Statistics& statistics, Budget& budget)
      : goal_lag_(goal_lag),
        levels_(step, add_start(start, nodes), start.data(), nodes, statistics, budget),
        lassos_(step, nodes, statistics, budget) {}

  std::optional<FoundRun> advance(std::uint64_t work_limit) override { return within({work_limit}); }

  std::optional<FoundRun> within(const WorkLimit& limit) {
    while (true) {
      for (; !levels_.goals.empty(); levels_.goals.pop_front()) {
        const LevelSearch::Goal& goal = levels_.goals.front();
        if (!limit.allows(goal.work)) return std::nullopt;
        const SearchEnd end = lassos_.advance(goal.id, goal.key.data(), {limit.work - goal.work, limit.needless});
        if (end == SearchEnd::Paused) return std::nullopt;
        if (end == SearchEnd::Found) return run_through(goal);
      }
      if (!limit.allows(levels_.work() + lassos_.work())) return std::nullopt;
      if (levels_.exhausted()) return FoundRun();
      levels_.go_on({limit.work - lassos_.work(), limit.needless});
    }
  }

 private:
  [[nodiscard]] FoundRun run_through(const LevelSearch::Goal& goal) const {
    Trace trace = lassos_.trace();
    std::vector<Letter> path = levels_.path_to(goal);
    std::optional<std::uint64_t> goal_time;
    if (goal_lag_) goal_time = path.size() - 1 - *goal_lag_;
    trace.stem.insert(trace.stem.begin(), std::make_move_iterator(path.begin()), std::make_move_iterator(path.end()));
    shorten_stem(trace, goal_time.value_or(0));
    return {std::move(trace), goal_time};
  }

  std::optional<std::uint64_t> goal_lag_;
  LevelSearch levels_;
  LassoSearch lassos_;
};

// Depth first finds a solution at once where there are many, but can stray far from one that is near. So after a head
// start it gets a small share of the work, and breadth first gets the rest.
class BothWays final : public WitnessSearch {
 public:
  BothWays(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes, Statistics& statistics,
           Budget& budget)
      : statistics_(statistics),
        deep_(step, start, nodes, deep_statistics_, budget),
        broad_(step, start, std::nullopt, nodes, statistics, budget) {}

  std::optional<FoundRun> advance(std::uint64_t work_limit) override {
    const AddDeepStatistics on_exit{*this};
    if (std::optional<FoundRun> run = deep_.advance(std::min(work_limit, kHeadStart))) return run;
    if (work_limit <= kHeadStart) return std::nullopt;
    const std::uint64_t last = work_limit - kHeadStart;
    while (shared_ < last) {
      shared_ += std::min(last - shared_, std::max(shared_ / 4, kHeadStart));
      // Until the last round, depth first gets no more than one thread can do beside the others.
      const std::uint64_t parts = shared_ == last ? kDeepParts : std::max<std::uint64_t>(kDeepParts, core_count());
      if (std::optional<FoundRun> run = round(kHeadStart + shared_ / parts, shared_ - shared_ / kDeepParts)) return run;
    }
    return std::nullopt;
  }

 private:
  static constexpr std::uint64_t kHeadStart = 1 << 17;
  static constexpr std::uint64_t kDeepParts = 8;

  struct AddDeepStatistics {
    ~AddDeepStatistics() {
      owner.statistics_.expanded += std::exchange(owner.deep_statistics_.expanded, 0);
      owner.statistics_.edges += std::exchange(owner.deep_statistics_.edges, 0);
      owner.statistics_.failures += std::exchange(owner.deep_statistics_.failures, 0);
    }
    BothWays& owner;
  };

  std::optional<FoundRun> round(std::uint64_t deep_work, std::uint64_t broad_work) {
    std::optional<FoundRun> deep;
    std::optional<FoundRun> broad;
    std::atomic<bool> over{false};
    const auto race = [&](auto& search, std::uint64_t work, std::optional<FoundRun>& run) {
      try {
        run = search.within({work, &over});
      } catch (...) {
        over = true;
        throw;
      }
      if (run) over = true;
    };
    TaskGroup tasks;
    tasks.run_and_wait([&] {
      tasks.spawn([&] { race(deep_, deep_work, deep); });
      race(broad_, broad_work, broad);
    });
    return broad ? std::move(broad) : std::move(deep);
  }

  Statistics& statistics_;
  Statistics deep_statistics_;  // not yet added to the others
  DepthFirst deep_;
  BreadthFirst broad_;
  std::uint64_t shared_ = 0;  // the work given out after the head start
};

}  // namespace

std::unique_ptr<WitnessSearch> search_any_run(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes,
                                              Statistics& statistics, Budget& budget) {
  if (step.untils_met(start.data())) return std::make_unique<DepthFirst>(step, start, nodes, statistics, budget);
  return std::make_unique<BothWays>(step, start, nodes, statistics, budget);
}

std::unique_ptr<WitnessSearch> search_earliest_run(const Step& step, NodeSet& nodes, Statistics& statistics,
                                                   Budget& budget) {
  if (!step.goal_lag) return std::make_unique<DepthFirst>(step, step.initial_key, nodes, statistics, budget);
  return std::make_unique<BreadthFirst>(step, step.initial_key, step.goal_lag, nodes, statistics, budget);
}

}  // namespace stcsp::detail
