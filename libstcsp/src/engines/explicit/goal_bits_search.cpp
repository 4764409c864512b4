#include "engines/explicit/goal_bits_search.hpp"

#include <utility>
#include <vector>

#include "normalise/recurring_goals.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::size_t> kManyGoals{"search.many-goals", 16, 2};
constexpr Threshold<std::uint64_t> kGoalBitsHeadStart{"search.goal-bits-head-start", 250'000, 200};
constexpr std::uint64_t kWorkForEachOnGoalBits = 4;

}  // namespace

std::unique_ptr<GoalBitsSearch> GoalBitsSearch::make(TransitionSystem& system, const std::optional<Pricing>& pricing,
                                                     const Options& options, Statistics& statistics, Budget& budget) {
  std::optional<std::vector<Register>> registers = registers_with_goal_bits(system, budget.threshold(kManyGoals));
  if (!registers) return nullptr;
  system.registers.swap(*registers);
  Step step = compile(system, {options.prefix}, budget);
  system.registers.swap(*registers);
  return std::make_unique<GoalBitsSearch>(std::move(step), pricing, statistics, budget);
}

GoalBitsSearch::GoalBitsSearch(Step step, const std::optional<Pricing>& pricing, Statistics& statistics, Budget& budget)
    : step_(std::move(step)),
      budget_(budget),
      nodes_(step_, std::nullopt, worker_count(), budget),
      search_(step_.goal_lag ? search_earliest_run(step_, nodes_, statistics, budget, {.pricing = pricing})
                             : search_any_run(step_, step_.initial_key, nodes_, statistics, budget)) {}

std::optional<FoundRun> GoalBitsSearch::keep_up_with(std::uint64_t other_work) {
  const std::uint64_t before =
      std::exchange(work_, budget_.threshold(kGoalBitsHeadStart) + other_work / kWorkForEachOnGoalBits);
  std::optional<FoundRun> run = search_->advance(work_);
  if (!run) budget_.spend(nanoseconds_of(work_ - before, work_));
  return run;
}

}  // namespace stcsp::detail
