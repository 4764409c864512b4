// All solutions: the stages in order.
#include "stcsp/solve.hpp"

#include <memory>
#include <utility>

#include "api/call.hpp"
#include "api/solve_within.hpp"
#include "assemble/assemble.hpp"
#include "assemble/determinise.hpp"
#include "explore/checkpoint/checkpointer.hpp"
#include "model/assumptions.hpp"

namespace stcsp {
namespace detail {
namespace {

// Prunes the search's graph, and assembles it or only measures it.
Result conclude(const ModelData& model, const Step& step, Search& search, bool build_automaton, Budget& budget,
                Statistics& statistics) {
  budget.begin_phase("prune");
  const SearchGraph graph = search.index_edges();
  const Buffer<Fate> fates = step.recurring ? prune_recurring(graph, budget) : prune(graph, budget);
  Result result{.satisfiable = fates[kRootNode] == Fate::Kept};

  budget.begin_phase("assemble");
  AutomatonSize size;
  if (build_automaton || step.guesses) {
    AutomatonData automaton = assemble(graph, fates, kRootNode, model.variables, step.layout, budget);
    statistics.pruned = budget.nodes() - automaton.state_count();
    search.forget_edges();
    if (step.guesses && result.satisfiable) automaton = determinise(automaton, budget);
    automaton.recurring = step.recurring;
    automaton.assumptions = has_assumptions(model);
    size = {automaton.state_count(), automaton.edge_count()};
    if (build_automaton) result.automaton = Automaton(std::make_shared<const AutomatonData>(std::move(automaton)));
  } else {
    size = measure(graph, fates, budget);
    statistics.pruned = budget.nodes() - size.states;
    search.forget_edges();
  }
  statistics.states = size.states;
  statistics.transitions = size.edges;
  return result;
}

Result run_stages(const ModelData& model, const Options& options, Checkpointer& checkpointer, Budget& budget,
                  Statistics& statistics) {
  const bool labels = options.build_automaton || checkpointer.needs_labels();
  const Step step = prepare_step(model, {.passes = {options.disabled_passes}}, {options.prefix, labels}, budget);
  const std::unique_ptr<Search> search = checkpointer.explore(step, statistics);
  return conclude(model, step, *search, options.build_automaton, budget, statistics);
}

}  // namespace

Result solve_within(const ModelData& model, const Options& options, Budget& budget, Statistics& statistics) {
  Result result;
  Checkpointer checkpointer(model, options, budget);
  checkpointer.guard([&] { result = run_stages(model, options, checkpointer, budget, statistics); });
  return result;
}

}  // namespace detail

Result solve(const Model& model, const Options& options) {
  Result result;
  Statistics totals = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    result = detail::solve_within(model.data(), options, budget, statistics);
  });
  result.statistics = std::move(totals);
  return result;
}

}  // namespace stcsp
