#include "engines/explicit/explicit_run.hpp"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "engines/call.hpp"
#include "engines/explicit/guided_search.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// Reports the work of each round that does not end the search. None if `most_edges` do not suffice.
std::optional<FoundRun> search_in_rounds(WitnessSearch& search, std::uint64_t most_edges, Budget& budget) {
  for (std::uint64_t done = 0; done < most_edges;) {
    const std::uint64_t round = std::min(most_edges - done, round_after(done));
    if (std::optional<FoundRun> run = search.advance(done += round)) return run;
    budget.spend(nanoseconds_of(round, done));
  }
  return std::nullopt;
}

}  // namespace

FoundRun find_run_explicitly(TransitionSystem system, const ModelData& model, const RunHooks& hooks,
                             const Options& options, Budget& budget, Statistics& statistics) {
  const Step step = compile_with_causes(system, model, {options.prefix}, budget);
  budget.begin_phase("explore");
  return search_guided(system, step, model.variables, hooks, options, budget, statistics);
}

NodeSearch explicit_continuation(const std::function<TransitionSystem()>& make_system, Budget& budget) {
  return [&make_system, &budget, step = std::optional<Step>()](std::span<const Value> registers,
                                                               std::uint64_t edges) mutable {
    if (!step) step = compile(make_system(), {}, budget);
    NodeSet nodes(*step, std::nullopt, worker_count(), budget);
    Statistics unused;
    return search_in_rounds(*search_any_run(*step, step->key_of(registers), nodes, unused, budget), edges, budget);
  };
}

}  // namespace stcsp::detail
