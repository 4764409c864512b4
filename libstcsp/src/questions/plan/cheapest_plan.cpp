#include "questions/plan/cheapest_plan.hpp"

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "engines/call.hpp"
#include "engines/explicit/best_first.hpp"
#include "engines/explicit/witness.hpp"
#include "questions/plan/least_mean.hpp"
#include "questions/plan/priced_model.hpp"
#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

Trace without_costs(Trace trace, std::size_t earliest_loop) {
  for (Letter& letter : trace.stem) letter.pop_back();
  for (Letter& letter : trace.loop) letter.pop_back();
  shorten_stem(trace, earliest_loop);
  return trace;
}

Witness cheapest_way_to_goal(const ModelData& model, const Options& options) {
  Witness witness;
  witness.statistics = run_call(options, [&](Budget& budget, Statistics& statistics) {
    // A cost that was seen before the goal of its time could not be taken back, and only the step knows its goal lag.
    Step step;
    std::uint64_t cost_lag = 0;
    do {
      budget.begin_phase("normalise");
      const PricedModel priced = with_cost_variable(model, step.goal_lag.value_or(0), budget);
      cost_lag = priced.lag;
      step = prepare_step(priced.model, {.align_untils = true, .passes = {options.disabled_passes}}, {options.prefix},
                          budget);
    } while (step.goal_lag > cost_lag);
    budget.begin_phase("explore");
    NodeSet nodes(step, options.store, worker_count(), budget);
    nodes.describe(statistics);
    std::optional<CheapestRun> run = find_cheapest_run(step, cost_lag, nodes, statistics, budget);
    nodes.describe(statistics);
    if (!run) return;
    witness.trace = without_costs(std::move(run->trace), run->goal_time);
    witness.goal_time = run->goal_time;
    witness.cost = PlanCost{run->cost};
  });
  return witness;
}

// Any loop may be the best, so this needs the whole automaton.
Witness loop_of_least_mean(const ModelData& model, Options options) {
  options.build_automaton = true;
  options.checkpoint_file = options.resume_file = "";
  Budget budget(options.limits);
  const Model priced(std::make_shared<ModelData>(with_cost_variable(model, 0, budget).model));
  const Result all = solve(priced, options);
  Witness witness{.statistics = all.statistics};
  if (!all.satisfiable) return witness;
  Trace trace;
  try {
    budget.begin_phase("plan");
    trace = least_mean_run(all.automaton.data(), model.variables.size(), budget);
  } catch (const Stopped& stop) {
    throw Stopped(stop.reason(), stop.what(), all.statistics);
  } catch (const std::bad_alloc&) {
    throw Stopped(StopReason::MemoryLimit, "out of memory", all.statistics);
  }
  witness.statistics.phases.push_back(budget.phases().back());
  PlanCost mean{0, trace.loop.size()};
  for (const Letter& letter : trace.loop) {
    if (__builtin_add_overflow(mean.total, letter.back(), &mean.total)) {
      throw InputError("the cost of the cheapest loop does not fit in 64 signed bits");
    }
  }
  witness.cost = mean;
  witness.trace = without_costs(std::move(trace), 0);
  return witness;
}

}  // namespace

Witness cheapest_plan(const Model& model, const Options& options) {
  const ModelData& data = model.data();
  const auto first_of = [&](auto wanted) { return std::ranges::find_if(data.constraints, wanted, &Constraint::kind); };
  if (first_of([](Constraint::Kind kind) { return kind == Constraint::Kind::Until; }) != data.constraints.end()) {
    return cheapest_way_to_goal(data, options);
  }
  const auto recurring = first_of([](Constraint::Kind kind) { return kind != Constraint::Kind::Always; });
  if (recurring == data.constraints.end()) return loop_of_least_mean(data, options);
  const std::string cause =
      "with a recurring goal and no 'until' a least mean cost need not exist, since the goal can be met ever more "
      "rarely; give it a deadline, as in 'any (k in 0..9) (next (p, k));'";
  if (recurring->line != 0) data.sources.fail(recurring->place, cause);
  throw InputError(cause);
}

}  // namespace stcsp::detail
