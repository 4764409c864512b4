// The search pauses each time that it has run half as long again, and a small share of that time goes to projections.
// Once they show much of what it has found to be dead, it begins again without those nodes. Pruning would have dropped
// them, and the other children keep their order, so the automaton has the same bytes whenever that happens.
#include "engines/explicit/all_nodes.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <mutex>
#include <utility>

#include "normalise/pass_list.hpp"
#include "reduce/bounds/bound_finder.hpp"
#include "reduce/bounds/samples.hpp"
#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

// In nanoseconds. Tests lower the first and raise the second, so that small models get bounds at once.
constexpr Threshold<std::uint64_t> kFirstPause{"guidance.first-pause", 250'000'000, 0};
constexpr Threshold<std::uint64_t> kEffortBeforeSearch{"guidance.effort-before-search", 0, 2'000'000};
constexpr double kLeastDeadEndShare = 0.04;
constexpr std::uint64_t kMostReviewingThreads = 2;

double dead_share(const Bounds& bounds, std::span<const std::uint64_t> keys, std::size_t words) {
  std::vector<Weight> weights(keys.size() / words);
  bounds.estimate(keys.data(), weights.size(), weights.data());
  return static_cast<double>(std::ranges::count(weights, kDeadEnd)) /
         static_cast<double>(std::max<std::size_t>(weights.size(), 1));
}

class LiveNodeSearch {
 public:
  LiveNodeSearch(TransitionSystem& system, Step& step, const LaterStages& later, const Options& options, Budget& budget)
      : step_(step),
        later_(later),
        options_(options),
        budget_(budget),
        unpaced_(quiet(budget.limits())),
        finder_(system, step, std::nullopt) {
    // The other engines of a race still get their turns.
    unpaced_.set_pacer([&budget](std::uint64_t /*work*/) { budget.spend(0); });
  }

  void run(bool with_bounds) {
    if (const std::uint64_t effort = with_bounds ? budget_.threshold(kEffortBeforeSearch) : 0) {
      if (auto bounds = finder_.improve(sample_nodes(step_, effort, unpaced_), effort, unpaced_))
        adopt(std::move(bounds));
    }
    restart();
    for (std::uint64_t slice = budget_.threshold(kFirstPause), total = 0;;
         slice = std::max<std::uint64_t>((total += slice) / 2, 1'000'000)) {
      const auto pause = FullSearch::Clock::now() + std::chrono::nanoseconds(slice);
      if (search->run(pause)) return;
      // The search may well fit where a projection does not.
      const std::uint64_t effort = slice * std::min<std::uint64_t>(core_count(), kMostReviewingThreads);
      with_bounds = with_bounds && fits_in_memory([&] { review(effort); });
      if (!search) restart();
    }
  }

  std::unique_ptr<FullSearch> search;
  std::shared_ptr<std::atomic<std::uint64_t>> dropped = std::make_shared<std::atomic<std::uint64_t>>(0);

 private:
  // When a review comes depends on time, so its work must not count in a race of engines.
  static Limits quiet(Limits limits) {
    limits.progress = nullptr;
    return limits;
  }

  void restart() {
    search.reset();
    search = std::make_unique<PlannedSearch>(step_, later_, options_, budget_);
    search->start();
    nodes_before_ = budget_.nodes();
  }

  // Ends the search, which must begin again.
  void adopt(std::shared_ptr<const Bounds> bounds) {
    search.reset();
    bounds_ = std::move(bounds);
    step_.dead_ends = [test = dead_end_test(bounds_), count = dropped](const std::uint64_t* keys, std::size_t size,
                                                                       bool* dead) {
      test(keys, size, dead);
      count->fetch_add(std::count(dead, dead + size, true), std::memory_order_relaxed);
    };
    budget_.note_pass(kProjectionsPass.name);
  }

  [[nodiscard]] std::vector<std::uint64_t> stored_samples() const {
    constexpr std::uint64_t kStoredSamples = 512;
    const std::uint64_t stride = 1 + (budget_.nodes() - nodes_before_) / kStoredSamples;
    std::vector<std::uint64_t> keys;
    std::mutex mutex;
    search->nodes().for_each_in_parallel([&](const std::uint64_t* key, NodeId id) {
      if (id % stride != 0) return;
      const std::lock_guard lock(mutex);
      keys.insert(keys.end(), key, key + step_.key_words);
    });
    return keys;
  }

  // Listing the store takes long, so that waits until a cheaper sample has shown dead nodes.
  void review(std::uint64_t effort) {
    constexpr double kPromisingShare = 0.1;
    const auto part = [&](double share) { return static_cast<std::uint64_t>(static_cast<double>(effort) * share); };
    const double share = std::exchange(share_, std::max(share_ / 3, kLeastDeadEndShare));
    std::vector<std::uint64_t> samples = sample_nodes(step_, part(share / 8), unpaced_);
    if (share > kLeastDeadEndShare && search->nodes().exact()) {
      const std::vector<std::uint64_t> stored = stored_samples();
      samples.insert(samples.end(), stored.begin(), stored.end());
    }
    std::shared_ptr<const Bounds> bounds = finder_.improve(samples, part(share), unpaced_);
    if (!bounds || dead_share(*bounds, samples, step_.key_words) < kPromisingShare) return;
    if (search->nodes().exact()) samples = stored_samples();
    if (work_left(*bounds, bounds_.get(), 1 - dead_share(*bounds, samples, step_.key_words)) >= kWorthARestart) return;
    if (auto better = share < 1 ? finder_.improve(samples, part(1 - share), unpaced_) : nullptr)
      bounds = std::move(better);
    share_ = 1;
    adopt(std::move(bounds));
  }

  Step& step_;
  LaterStages later_;
  const Options& options_;
  Budget& budget_;
  Budget unpaced_;
  BoundFinder finder_;
  std::shared_ptr<const Bounds> bounds_;
  double share_ = kLeastDeadEndShare;
  std::uint64_t nodes_before_ = 0;
};

}  // namespace

std::unique_ptr<FullSearch> explore_live_nodes(TransitionSystem& system, Step& step, const LaterStages& later,
                                               const Options& options, Budget& budget, Statistics& statistics) {
  budget.begin_phase("explore");
  LiveNodeSearch live(system, step, later, options, budget);
  const auto describe = [&] {
    if (live.search) live.search->describe(statistics);
    statistics.bounded = *live.dropped;
  };
  try {
    live.run(system.passes.enabled(kProjectionsPass));
  } catch (...) {
    describe();
    throw;
  }
  describe();
  return std::move(live.search);
}

}  // namespace stcsp::detail
