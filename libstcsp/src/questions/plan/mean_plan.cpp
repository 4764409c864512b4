#include "questions/plan/mean_plan.hpp"

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "questions/plan/least_mean.hpp"
#include "questions/plan/priced_model.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
// Any loop may be the best, so this needs the whole automaton.
Witness plan_of_least_mean(const ModelData& model, Options options) {
  const auto recurs = [](Constraint::Kind kind) { return kind != Constraint::Kind::Always; };
  if (const auto goal = std::ranges::find_if(model.constraints, recurs, &Constraint::kind);
      goal != model.constraints.end()) {
    const std::string cause =
        "with a recurring goal and no 'until' a least mean cost need not exist, since the goal can be met ever more "
        "rarely; give it a deadline, as in 'any (k in 0..9) (next (p, k));'";
    if (goal->line != 0) model.sources.fail(goal->place, cause);
    throw InputError(cause);
  }
  options.build_automaton = true;
  options.checkpoint_file = options.resume_file = "";
  Budget budget(options.limits);
  const Model priced(std::make_shared<ModelData>(with_cost_variable(model, 0, budget).model));
  const Result all = solve(priced, options);
  if (!all.satisfiable) return {.statistics = all.statistics};
  Trace trace;
  try {
    budget.begin_phase("plan");
    trace = least_mean_run(all.automaton.data(), model.variables.size(), budget);
  } catch (const Stopped& stop) {
    throw Stopped(stop.reason(), stop.what(), all.statistics);
  } catch (const std::bad_alloc&) {
    throw Stopped(StopReason::MemoryLimit, "out of memory", all.statistics);
  }
  const PlanCost mean{sum_of_costs(trace, trace.stem.size(), trace.stem.size() + trace.loop.size()), trace.loop.size()};
  Witness witness = priced_witness(std::move(trace), std::nullopt, mean, model.cost.value_or(CostExpr()));
  witness.statistics = all.statistics;
  witness.statistics.phases.push_back(budget.phases().back());
  return witness;
}

}  // namespace stcsp::detail
