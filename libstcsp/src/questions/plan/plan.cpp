// The best plan: the earliest, the cheapest, or the loop of the least mean cost.
#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <utility>

#include "engines/call.hpp"
#include "engines/explicit/explicit_run.hpp"
#include "questions/plan/mean_plan.hpp"
#include "questions/plan/one_solution.hpp"
#include "questions/plan/priced_model.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace detail {
namespace {

// Tells the host what the search has so far, in the terms of the model as it was written.
class PlanSearch {
 public:
  PlanSearch(const ModelData& model, const Options& options) : model_(model), host_(options), options_(options) {
    if (!options.limits.progress) return;
    options_.limits.progress = [this](Progress now) {
      {
        const std::lock_guard lock(mutex_);
        now.best = best_;
        now.bound = bound_;
      }
      host_.limits.progress(now);
    };
  }

  Witness run() {
    Witness witness;
    Statistics totals = run_call(options_, [&](Budget& budget, Statistics& statistics) {
      witness = witness_of(find(budget, statistics));
      statistics.bound.reset();
    });
    witness.statistics = std::move(totals);
    return witness;
  }

 private:
  FoundRun find(Budget& budget, Statistics& statistics) {
    RunQuestion question{.model = model_,
                         .make_system =
                             [&](const PassSelection& passes, Budget& own) {
                               return normalise(model_, {.align_untils = !model_.cost, .passes = passes}, own);
                             },
                         .needs_loop = options_.needs_loop,
                         .hooks = hooks(statistics)};
    if (model_.cost) {
      question.search = [&] {
        budget.begin_phase("normalise");
        PricedSystem priced = priced_system(model_, {options_.disabled_passes}, budget);
        question.hooks.pricing = priced.pricing;
        cost_lag_ = priced.system.goal_lag.value_or(0) + (priced.pricing.last_cost_counts ? 1 : 0);
        return find_run_explicitly(std::move(priced.system), priced.model, question.hooks, options_, budget,
                                   statistics);
      };
    }
    return find_checked_run(question, options_, budget, statistics);
  }

  RunHooks hooks(Statistics& statistics) {
    RunHooks made;
    if (options_.bound) {
      made.bound = [this](std::span<const Value> values) -> std::optional<Value> {
        const std::optional<Value> bound = options_.bound(values.first(model_.variables.size()));
        return bound ? std::optional(as_written(std::max(*bound, -std::numeric_limits<Value>::max()))) : bound;
      };
    }
    made.proved = [this, &statistics](Value bound) {
      statistics.bound = as_written(bound);
      const std::lock_guard lock(mutex_);
      bound_ = as_number(*statistics.bound);
    };
    made.better_run = [this, &statistics](const FoundRun& run) {
      Witness witness = witness_of(run);
      witness.optimal = false;
      witness.statistics = statistics;
      {
        const std::lock_guard lock(mutex_);
        best_ = as_number(witness.cost ? witness.cost->total : static_cast<Value>(witness.goal_time.value_or(0)));
      }
      if (options_.better_plan) options_.better_plan(witness);
    };
    return made;
  }

  [[nodiscard]] Value as_written(Value cost) const { return model_.cost && model_.cost->maximized ? -cost : cost; }
  [[nodiscard]] double as_number(Value scaled) const {
    return static_cast<double>(scaled) / std::pow(10, model_.cost ? model_.cost->places : 0);
  }

  [[nodiscard]] Witness witness_of(FoundRun run) const {
    if (!run.trace || !model_.cost) return {std::move(run.trace), run.goal_time, {}};
    const std::uint64_t goal_time = run.goal_time.value_or(0);
    const PlanCost cost{sum_of_costs(*run.trace, 0, goal_time + cost_lag_)};
    return priced_witness(std::move(*run.trace), goal_time, cost, *model_.cost);
  }

  const ModelData& model_;
  const Options& host_;
  Options options_;
  std::uint64_t cost_lag_ = 0;
  std::mutex mutex_;
  std::optional<double> best_;
  std::optional<double> bound_;
};

}  // namespace
}  // namespace detail

Witness plan(const Model& model, const Options& options) {
  const detail::ModelData& data = model.data();
  if (data.cost)
    detail::require_explicit_engine(options,
                                    data.cost->maximized ? "a plan with 'maximize'" : "a plan with 'minimize'");
  return data.cost && !data.has_until() ? detail::plan_of_least_mean(data, options)
                                        : detail::PlanSearch(data, options).run();
}

}  // namespace stcsp
