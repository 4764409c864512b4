#include "engines/explicit/witness.hpp"

#include <algorithm>
#include <atomic>
#include <iterator>
#include <utility>
#include <vector>

#include "engines/explicit/lasso.hpp"
#include "engines/explicit/replay.hpp"
#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

class DepthFirst final : public WitnessSearch {
 public:
  DepthFirst(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes, Statistics& statistics,
             Budget& budget, const Guidance& guidance)
      : dominance_(guidance.dominance),
        step_(without_dead_ends(step, guidance, statistics)),
        start_(start.begin(), start.end()),
        id_(nodes.id_of(start.data())),
        lasso_(guidance.bounds ? step_ : step, nodes, statistics, budget, guidance.dominance.get()) {}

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
  static Step without_dead_ends(const Step& step, const Guidance& guidance, Statistics& statistics) {
    if (!guidance.bounds) return {};
    Step bounded = step;
    bounded.dead_ends = [test = dead_end_test(guidance.bounds), &statistics](const std::uint64_t* keys,
                                                                             std::size_t count, bool* dead) {
      test(keys, count, dead);
      std::atomic_ref(statistics.bounded).fetch_add(std::count(dead, dead + count, true), std::memory_order_relaxed);
    };
    return bounded;
  }

  std::shared_ptr<const Dominance> dominance_;
  Step step_;  // only with bounds
  std::vector<std::uint64_t> start_;
  NodeId id_;
  LassoSearch lasso_;
};

// Asks of each goal, the best first, whether it can go on for ever.
class GoalSearch final : public WitnessSearch {
 public:
  // With a `goal_lag`, an answer has its goal time.
  GoalSearch(const Step& step, std::span<const std::uint64_t> start, std::optional<std::uint64_t> goal_lag,
             const Guidance& guidance, SearchOrder order, NodeSet& nodes, Statistics& statistics, Budget& budget)
      : step_(step),
        start_(start.begin(), start.end()),
        goal_lag_(goal_lag),
        watches_loops_(guidance.negative_costs() && order.kind == SearchOrder::Kind::Best),
        nodes_(nodes),
        statistics_(statistics),
        budget_(budget),
        search_(step, start, guidance, order, nodes, statistics, budget),
        lassos_(step, nodes, statistics, budget, guidance.dominance.get()) {}

  std::optional<FoundRun> advance(std::uint64_t work_limit) override { return within({work_limit}); }
  BestFirstSearch* best_first() override { return &search_; }
  [[nodiscard]] std::uint64_t work() const { return search_.work() + lassos_.work(); }

  // With `ends_now` it only tries the goals that it has.
  std::optional<FoundRun> within(const WorkLimit& limit, bool ends_now = false) {
    while (limit.allows(work())) {
      const WorkLimit for_lassos{limit.work - search_.work(), limit.needless};
      if (!suspects_.empty()) {
        if (!try_suspect(for_lassos)) break;
      } else if (goal_ || (goal_ = search_.take_goal(ends_now))) {
        const SearchEnd end = lassos_.advance(goal_->id, goal_->key.data(), for_lassos);
        if (end == SearchEnd::Paused) break;
        if (end == SearchEnd::Found) return run_through(*goal_);
        goal_.reset();
      } else if (ends_now || search_.exhausted()) {
        return FoundRun();
      } else {
        search_.run_wave();
        if (!watches_loops_ || search_.work() < next_loop_check_) continue;
        suspects_ = search_.behind_negative_loops();
        next_loop_check_ = search_.work() + search_.work() / 2;
      }
    }
    return std::nullopt;
  }

 private:
  // A loop of negative cost matters only if a solution goes on from it. Returns false after a pause.
  bool try_suspect(const WorkLimit& limit) {
    const BestFirstSearch::Node& node = suspects_.back();
    const SearchEnd end = lassos_.advance(node.id, node.key.data(), limit);
    if (end == SearchEnd::Paused) return false;
    if (end == SearchEnd::Found) {
      throw InputError(
          "the cost is unbounded: a loop on the way to the goal makes a plan better each time round, so no plan is the "
          "best");
    }
    search_.mark_dead(node.id);
    suspects_.pop_back();
    return true;
  }

  FoundRun run_through(const BestFirstSearch::Node& goal) {
    ReplayedPath path = replay(search_, goal, step_, start_, nodes_, budget_);
    // A key that only stands for the real one has other runs, though as many.
    std::optional<Trace> rest =
        path.end == goal.key ? lassos_.trace()
                             : LassoSearch(step_, nodes_, statistics_, budget_, search_.guidance().dominance.get())
                                   .from(path.end.data());
    if (!rest)
      throw Error(
          "a node has no solution, though the node that stands for it has one; is the rule of dominance right?");
    std::optional<std::uint64_t> goal_time;
    if (goal_lag_) goal_time = path.letters.size() - 1 - *goal_lag_;
    rest->stem.insert(rest->stem.begin(), std::make_move_iterator(path.letters.begin()),
                      std::make_move_iterator(path.letters.end()));
    shorten_stem(*rest, goal_time.value_or(0));
    return {std::move(rest), goal_time};
  }

  const Step& step_;
  std::vector<std::uint64_t> start_;
  std::optional<std::uint64_t> goal_lag_;
  bool watches_loops_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  BestFirstSearch search_;
  LassoSearch lassos_;
  std::optional<BestFirstSearch::Node> goal_;  // whose lasso search is under way
  std::vector<BestFirstSearch::Node> suspects_;
  std::uint64_t next_loop_check_ = 0;
};

// Depth first finds a solution at once where there are many, but can stray far from one that is near. So after a head
// start it gets a small share of the work, and the rest goes to breadth first, or with bounds to greedy best first.
class BothWays final : public WitnessSearch {
 public:
  BothWays(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes, Statistics& statistics,
           Budget& budget, const Guidance& guidance)
      : statistics_(statistics),
        deep_(step, start, nodes, deep_statistics_, budget, guidance),
        broad_(step, start, std::nullopt, guidance,
               {guidance.bounds ? SearchOrder::Kind::Greedy : SearchOrder::Kind::Best}, nodes, statistics, budget),
        head_start_(budget.threshold(kHeadStart)) {}

  BestFirstSearch* best_first() override { return broad_.best_first(); }

  std::optional<FoundRun> advance(std::uint64_t work_limit) override {
    const AddDeepStatistics on_exit{*this};
    if (std::optional<FoundRun> run = deep_.advance(std::min(work_limit, head_start_))) return run;
    if (work_limit <= head_start_) return std::nullopt;
    const std::uint64_t last = work_limit - head_start_;
    while (shared_ < last) {
      shared_ += std::min(last - shared_, std::max(shared_ / 4, head_start_));
      // Until the last round, depth first gets no more than one thread can do beside the others.
      const std::uint64_t parts = shared_ == last ? kDeepParts : std::max<std::uint64_t>(kDeepParts, core_count());
      if (std::optional<FoundRun> run = round(head_start_ + shared_ / parts, shared_ - shared_ / kDeepParts))
        return run;
    }
    return std::nullopt;
  }

 private:
  static constexpr Threshold<std::uint64_t> kHeadStart{"search.depth-first", 1 << 17, 1};
  static constexpr std::uint64_t kDeepParts = 8;

  struct AddDeepStatistics {
    ~AddDeepStatistics() {
      for (const auto count : {&Statistics::expanded, &Statistics::edges, &Statistics::failures, &Statistics::bounded,
                               &Statistics::subsumed, &Statistics::symmetric}) {
        owner.statistics_.*count += std::exchange(owner.deep_statistics_.*count, 0);
      }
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
  GoalSearch broad_;
  std::uint64_t head_start_;
  std::uint64_t shared_ = 0;  // the work given out after the head start
};

}  // namespace

std::unique_ptr<WitnessSearch> search_any_run(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes,
                                              Statistics& statistics, Budget& budget, const Guidance& guidance) {
  if (step.untils_met(start.data()))
    return std::make_unique<DepthFirst>(step, start, nodes, statistics, budget, guidance);
  return std::make_unique<BothWays>(step, start, nodes, statistics, budget, guidance);
}

std::unique_ptr<WitnessSearch> search_earliest_run(const Step& step, NodeSet& nodes, Statistics& statistics,
                                                   Budget& budget, const Guidance& guidance) {
  if (!step.goal_lag) return std::make_unique<DepthFirst>(step, step.initial_key, nodes, statistics, budget, guidance);
  return std::make_unique<GoalSearch>(step, step.initial_key, step.goal_lag, guidance, SearchOrder(), nodes, statistics,
                                      budget);
}

BeamResult search_by_beam(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget,
                          const Guidance& guidance, SearchOrder order, std::uint64_t most_work) {
  GoalSearch beam(step, step.initial_key, step.goal_lag, guidance, order, nodes, statistics, budget);
  std::optional<FoundRun> run = beam.within({most_work});
  const bool ended = run.has_value();
  if (!ended) run = beam.within({beam.work() + most_work / 4}, true);
  return {std::move(run).value_or(FoundRun()), beam.work(), ended};
}

std::uint64_t round_after(std::uint64_t work) {
  constexpr std::uint64_t kLeastRound = 250'000;
  return std::max(kLeastRound, work / 16);
}

// An edge costs more once the nodes have outgrown the caches.
std::uint64_t nanoseconds_of(std::uint64_t round, std::uint64_t work) {
  constexpr std::uint64_t kCachedEdges = 4'000'000;
  return round * kNanosecondsPerWork * (work > kCachedEdges ? 2 : 1);
}

}  // namespace stcsp::detail
