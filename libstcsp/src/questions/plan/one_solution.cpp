// The questions that one solution answers: whether there is any, the earliest, and which constraints rule all out.
#include <utility>

#include "engines/call.hpp"
#include "engines/engines.hpp"
#include "questions/minimal_subset.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "questions/plan/cheapest_plan.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace {

Witness find_witness(const Model& model, const Options& options, const detail::NormaliseOptions& normalising) {
  const auto make_system = [&](const detail::PassSelection& passes, detail::Budget& budget) {
    detail::NormaliseOptions with_passes = normalising;
    with_passes.passes = passes;
    return detail::normalise(model.data(), with_passes, budget);
  };
  const detail::RaceRule rule = normalising.align_untils ? detail::RaceRule::LeastWork : detail::RaceRule::FirstDone;
  Witness witness;
  witness.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    detail::FoundRun run = detail::find_run(model.data(), make_system, rule, options, budget, statistics);
    // A run for some of the constraints is never shown.
    if (run.trace && statistics.engine != "explicit" && !normalising.constraints &&
        !detail::is_solution(model.data(), *run.trace, budget)) {
      throw Error("internal error: the trace of the engine '" + statistics.engine +
                  "' is no solution; please report this, and use the engine 'explicit'");
    }
    witness.trace = std::move(run.trace);
    witness.goal_time = run.goal_time;
  });
  return witness;
}

}  // namespace

Witness exists(const Model& model, const Options& options) { return find_witness(model, options, {}); }

Witness plan(const Model& model, const Options& options) {
  if (!model.data().cost) return find_witness(model, options, {.align_untils = true});
  detail::require_explicit_engine(options, "a plan with 'minimize'");
  return detail::cheapest_plan(model, options);
}

std::vector<SourceConstraint> explain(const Model& model, const Options& options) {
  const detail::ModelData& data = model.data();
  if (exists(model, options).trace) return {};
  const auto conflicts = [&](std::vector<std::size_t> some) {
    return !find_witness(model, options, {.constraints = std::move(some)}).trace;
  };
  std::vector<SourceConstraint> conflict;
  for (const std::size_t index : detail::minimal_subset(data.constraints.size(), conflicts)) {
    SourceConstraint next = detail::as_written(data, index);
    // One `regular` is several constraints, which differ in kind.
    const bool repeats = !conflict.empty() && conflict.back().text == next.text && conflict.back().line == next.line;
    if (!repeats) conflict.push_back(std::move(next));
  }
  return conflict;
}

}  // namespace stcsp
