// Whether there is any solution, and which constraints rule all out.
#include "questions/plan/one_solution.hpp"

#include <algorithm>
#include <utility>

#include "engines/call.hpp"
#include "questions/minimal_subset.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace {

// With `constraints`, the trace is for those alone and is not checked.
Witness find_witness(const Model& model, const Options& options,
                     const std::optional<std::vector<std::size_t>>& constraints) {
  const detail::RunQuestion question{
      .model = model.data(),
      .make_system =
          [&](const detail::PassSelection& passes, detail::Budget& budget) {
            return detail::normalise(model.data(), {.constraints = constraints, .passes = passes}, budget);
          },
      .rule = options.needs_loop ? detail::RaceRule::FirstDone : detail::RaceRule::Elapsed,
      .needs_loop = options.needs_loop};
  Witness witness;
  witness.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    witness.trace = (constraints ? detail::find_run(question, options, budget, statistics)
                                 : detail::find_checked_run(question, options, budget, statistics))
                        .trace;
  });
  return witness;
}

}  // namespace

detail::FoundRun detail::find_checked_run(const RunQuestion& question, const Options& options, Budget& budget,
                                          Statistics& statistics) {
  FoundRun run = find_run(question, options, budget, statistics);
  if (run.trace && statistics.engine != "explicit" && !is_solution(question.model, *run.trace, budget)) {
    throw Error("internal error: the trace of the engine '" + statistics.engine +
                "' is no solution; please report this, and use the engine 'explicit'");
  }
  return run;
}

Witness exists(const Model& model, const Options& options) { return find_witness(model, options, std::nullopt); }

std::vector<SourceConstraint> explain(const Model& model, const Options& options) {
  const detail::ModelData& data = model.data();
  Options deciding = options;
  deciding.needs_loop = false;
  if (exists(model, deciding).trace) return {};
  const std::vector<std::vector<std::size_t>> written = detail::parts_as_written(data);
  const auto conflicts = [&](const std::vector<std::size_t>& some) {
    std::vector<std::size_t> parts;
    for (const std::size_t index : some) parts.insert(parts.end(), written[index].begin(), written[index].end());
    return !find_witness(model, deciding, parts).trace;
  };
  std::vector<SourceConstraint> conflict;
  for (const std::size_t index : detail::minimal_subset(written.size(), conflicts)) {
    conflict.push_back(detail::as_written(data, written[index][0]));
  }
  return conflict;
}

}  // namespace stcsp
