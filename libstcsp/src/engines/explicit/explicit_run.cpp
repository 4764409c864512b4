#include "engines/explicit/explicit_run.hpp"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "engines/explicit/witness.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// An edge costs more once the nodes have outgrown the caches.
constexpr std::uint64_t kWorkPerEdge = 30;
constexpr std::uint64_t kCachedEdges = 4'000'000;
constexpr std::uint64_t kEdgesPerRound = 250'000;

// Reports the work of each round that does not end the search. None if `most_edges` do not suffice.
std::optional<FoundRun> search_in_rounds(WitnessSearch& search, std::uint64_t most_edges, Budget& budget) {
  for (std::uint64_t done = 0; done < most_edges;) {
    const std::uint64_t round = std::min(most_edges - done, std::max(kEdgesPerRound, done / 16));
    if (std::optional<FoundRun> run = search.advance(done += round)) return run;
    budget.spend(round * kWorkPerEdge * (done > kCachedEdges ? 2 : 1));
  }
  return std::nullopt;
}

}  // namespace

FoundRun find_run_explicitly(TransitionSystem system, const Options& options, Budget& budget, Statistics& statistics) {
  budget.begin_phase("compile");
  const Step step = compile(std::move(system), {options.prefix}, budget);
  budget.begin_phase("explore");
  NodeSet nodes(step, options.store, worker_count(), budget);
  const std::unique_ptr<WitnessSearch> search = step.goal_lag
                                                    ? search_earliest_run(step, nodes, statistics, budget)
                                                    : search_any_run(step, step.initial_key, nodes, statistics, budget);
  std::optional<FoundRun> run;
  try {
    run = options.engine == Engine::Explicit ? search->advance(kNoWorkLimit)
                                             : search_in_rounds(*search, kNoWorkLimit, budget);
  } catch (...) {
    nodes.describe(statistics);
    throw;
  }
  nodes.describe(statistics);
  return std::move(run).value_or(FoundRun());
}

NodeSearch explicit_continuation(const std::function<TransitionSystem()>& make_system, Budget& budget) {
  return [&make_system, &budget, step = std::optional<Step>()](std::span<const Value> registers,
                                                               std::uint64_t edges) mutable {
    if (!step) step = compile(make_system(), {}, budget);
    std::vector<std::uint64_t> key(step->key_words);
    for (std::size_t index = 0; index < registers.size(); ++index) {
      step->field(index).write(key.data(), registers[index]);
    }
    NodeSet nodes(*step, std::nullopt, worker_count(), budget);
    Statistics unused;
    return search_in_rounds(*search_any_run(*step, key, nodes, unused, budget), edges, budget);
  };
}

}  // namespace stcsp::detail
