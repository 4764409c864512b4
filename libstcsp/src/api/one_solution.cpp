// The questions that one solution answers: whether there is any, the earliest, and which constraints rule all out.
#include <numeric>
#include <utility>

#include "api/call.hpp"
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
  if (model.data().cost) throw InputError("a plan with 'minimize' cannot be found yet");
  return find_witness(model, options, {.align_untils = true});
}

// Drops stretches of constraints while the rest still conflict, and halves each stretch that cannot go.
std::vector<SourceConstraint> explain(const Model& model, const Options& options) {
  const detail::ModelData& data = model.data();
  if (exists(model, options).trace) return {};
  std::vector<std::size_t> needed;
  std::size_t undecided = data.constraints.size();  // those before this place
  for (std::size_t stretch = (undecided + 1) / 2; undecided != 0;) {
    stretch = std::min(stretch, undecided);
    std::vector<std::size_t> rest(undecided - stretch);
    std::iota(rest.begin(), rest.end(), 0);
    rest.insert(rest.end(), needed.begin(), needed.end());
    if (!find_witness(model, options, {.constraints = std::move(rest)}).trace) {
      undecided -= stretch;
      stretch *= 2;
    } else if (stretch == 1) {
      needed.insert(needed.begin(), --undecided);
    } else {
      stretch /= 2;
    }
  }
  std::vector<SourceConstraint> conflict;
  conflict.reserve(needed.size());
  for (const std::size_t index : needed) {
    const detail::Constraint& constraint = data.constraints[index];
    conflict.push_back({index, constraint.line, detail::constraint_text(data, index),
                        constraint.line == 0 ? "" : data.sources.name(constraint.place)});
  }
  return conflict;
}

}  // namespace stcsp
