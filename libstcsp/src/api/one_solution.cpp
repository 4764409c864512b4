// The questions that one solution answers: whether there is any, the earliest, and which constraints rule all out.
#include <utility>

#include "api/call.hpp"
#include "api/cheapest_plan.hpp"
#include "api/minimal_subset.hpp"
#include "explore/witness/witness.hpp"
#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace {

Witness find_witness(const Model& model, const Options& options, detail::NormaliseOptions normalising) {
  normalising.passes = {options.disabled_passes};
  Witness witness;
  witness.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    const detail::Step step = detail::prepare_step(model.data(), normalising, {options.prefix}, budget);
    budget.begin_phase("explore");
    detail::NodeSet nodes(step, options.store, detail::worker_count(), budget);
    nodes.describe(statistics);
    const auto find = normalising.align_untils ? detail::find_earliest_run : detail::find_any_run;
    detail::FoundRun run = find(step, nodes, statistics, budget);
    nodes.describe(statistics);
    witness.trace = std::move(run.trace);
    witness.goal_time = run.goal_time;
  });
  return witness;
}

}  // namespace

Witness exists(const Model& model, const Options& options) { return find_witness(model, options, {}); }

Witness plan(const Model& model, const Options& options) {
  if (model.data().cost) return detail::cheapest_plan(model, options);
  return find_witness(model, options, {.align_untils = true});
}

std::vector<SourceConstraint> explain(const Model& model, const Options& options) {
  const detail::ModelData& data = model.data();
  if (exists(model, options).trace) return {};
  const auto conflicts = [&](std::vector<std::size_t> some) {
    return !find_witness(model, options, {.constraints = std::move(some)}).trace;
  };
  std::vector<SourceConstraint> conflict;
  for (const std::size_t index : detail::minimal_subset(data.constraints.size(), conflicts)) {
    conflict.push_back(detail::as_written(data, index));
  }
  return conflict;
}

}  // namespace stcsp
