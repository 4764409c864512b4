#include "questions/reuse/kept_bounds.hpp"

#include <limits>
#include <vector>

#include "normalise/pass_list.hpp"
#include "questions/reuse/compiled_model.hpp"
#include "reduce/bounds/bound_finder.hpp"
#include "reduce/bounds/samples.hpp"

namespace stcsp::detail::reuse {
namespace {

constexpr Threshold<std::uint64_t> kFirstLevelPaths{"reuse.first-bounds", 50'000, 2};
// In nanoseconds. It is about half of what the search has taken by then, since later calls gain too.
constexpr Threshold<std::uint64_t> kFirstLevelEffort{"reuse.first-effort", 10'000'000, 400'000};
constexpr unsigned kLevels = 8;
constexpr unsigned kLevelShift = 2;  // each level has four times the paths and the effort of the one before

}  // namespace

std::uint64_t KeptBounds::paths_before(unsigned level, const Budget& budget) const {
  const bool helps = compiled_.rules.has_goal && !compiled_.rules.negative_costs &&
                     PassSelection{compiled_.options.disabled_passes}.enabled(kProjectionsPass);
  if (!helps || level >= kLevels) return std::numeric_limits<std::uint64_t>::max();
  return budget.threshold(kFirstLevelPaths) << (kLevelShift * level);
}

std::shared_ptr<const Bounds> KeptBounds::at(unsigned level, Budget& budget) {
  if (const std::lock_guard lock(mutex_); levels_.contains(level)) return levels_[level];
  const PathRules& rules = compiled_.rules;
  Objective objective;
  if (rules.cost_factor != 0) objective = {compiled_.model.variables().size(), rules.cost_lag > rules.goal_lag};
  const std::uint64_t effort = budget.threshold(kFirstLevelEffort) << (kLevelShift * level);
  TransitionSystem system = compiled_.make_system(budget);
  const std::vector<std::uint64_t> samples = sample_nodes(compiled_.step, effort / 8, budget);
  const std::shared_ptr<const Bounds> found =
      BoundFinder(system, compiled_.step, objective).improve(samples, effort, budget);
  const std::lock_guard lock(mutex_);
  return levels_.try_emplace(level, found).first->second;
}

}  // namespace stcsp::detail::reuse
