// The earliest goal time of the runs that need not go on for ever.
#include <optional>

#include "engines/call.hpp"
#include "engines/explicit/witness.hpp"
#include "questions/plan/finite_runs.hpp"
#include "stcsp/solve.hpp"
#include "support/parallel.hpp"

namespace stcsp {

std::optional<std::uint64_t> finite_goal_time(const Model& model, const Options& options, std::uint64_t most_edges) {
  constexpr std::uint64_t kEdgesToCompileATerm = 200;
  if (model.data().nodes.size() > most_edges / kEdgesToCompileATerm) return std::nullopt;
  std::optional<std::uint64_t> goal_time;
  detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    const std::optional<detail::ModelData> finite = detail::with_finite_runs(model.data(), budget);
    if (!finite) return;
    const detail::Step step =
        detail::prepare_step(*finite, {.align_untils = true, .passes = {options.disabled_passes}}, {}, budget);
    budget.begin_phase("explore");
    detail::NodeSet nodes(step, options.store, detail::worker_count(), budget);
    const auto run = detail::search_earliest_run(step, nodes, statistics, budget)->advance(most_edges);
    if (run) goal_time = run->goal_time;
  });
  return goal_time;
}

}  // namespace stcsp
