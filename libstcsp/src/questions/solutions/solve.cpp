// All solutions: the stages in order.
#include "stcsp/solve.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "assemble/assemble.hpp"
#include "assemble/determinise.hpp"
#include "automaton/formats/notation.hpp"
#include "engines/call.hpp"
#include "engines/engines.hpp"
#include "engines/explicit/all_nodes.hpp"
#include "explore/checkpoint/checkpointer.hpp"
#include "questions/solutions/solve_within.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

// Where the states go, if they are not to stay in the result.
struct Destination {
  std::ostream* out = nullptr;
  Notation notation{};
};

// Assembles the kept nodes and writes or returns them, or only counts them.
Automaton deliver(const ModelData& model, const Step& step, SearchGraph& graph, const Buffer<NodeStatus>& statuses,
                  bool build_automaton, const Destination& destination, Budget& budget, Statistics& statistics) {
  const auto report = [&](AutomatonSize size) {
    statistics.states = size.states;
    statistics.transitions = size.edges;
  };
  budget.begin_phase("assemble");
  if (!build_automaton && destination.out == nullptr && !step.guesses) {
    report(measure(graph, statuses, budget));
    statistics.pruned = budget.nodes() - statistics.states;
    graph.free_edges(budget);
    return {};
  }
  const bool copies_log = graph.log() != nullptr && destination.notation.compressed && !step.guesses;
  if (copies_log && std::ranges::find(statuses, NodeStatus::Dropped) == statuses.end()) {
    report({graph.id_bound(), graph.edge_count()});
    budget.begin_phase("write");
    write_log(*destination.out, graph, automaton_head(model, step), budget);
    return {};
  }
  std::optional<Assembly> assembly(std::in_place, graph, statuses, kRootNode, automaton_head(model, step), budget);
  report(assembly->size());
  statistics.pruned = budget.nodes() - statistics.states;
  if (destination.out != nullptr && !step.guesses) {
    budget.begin_phase("write");
    write_in_notation(*destination.out, assembly->source(), destination.notation, budget);
    return {};
  }
  AutomatonData automaton = std::move(*assembly).into_automaton();
  assembly.reset();
  if (step.guesses && automaton.state_count() != 0) {
    automaton = determinise(automaton, budget);
    report({automaton.state_count(), automaton.edge_count()});
  }
  if (destination.out != nullptr) {
    budget.begin_phase("write");
    write_in_notation(*destination.out, source_of(automaton), destination.notation, budget);
  }
  return build_automaton ? Automaton(std::make_shared<const AutomatonData>(std::move(automaton))) : Automaton();
}

Result run_stages(const ModelData& model, const Options& options, const Destination& destination,
                  Checkpointer& checkpointer, Budget& budget, Statistics& statistics) {
  const bool build_automaton = options.build_automaton && destination.out == nullptr;
  const bool labels = build_automaton || destination.out != nullptr || checkpointer.is_used();
  budget.begin_phase("normalise");
  std::optional<TransitionSystem> system = normalise(model, {.passes = {options.disabled_passes}}, budget);
  Step step = compile_with_causes(*system, model, {options.prefix, labels}, budget);
  const LaterStages later{labels || step.guesses ? model.variables : std::span<const Variable>(),
                          build_automaton || step.guesses};
  // A checkpoint must have every child of its nodes, whatever bounds a later run finds.
  const std::unique_ptr<FullSearch> search =
      checkpointer.is_used() ? checkpointer.explore(step, statistics)
                             : explore_live_nodes(*system, step, later, options, budget, statistics);
  system.reset();

  SearchGraph graph = std::move(*search).into_graph();
  budget.begin_phase("prune");
  const Buffer<NodeStatus> statuses = step.recurring ? prune_recurring(graph, budget) : prune(graph, budget);
  return {.satisfiable = statuses[kRootNode] == NodeStatus::Kept,
          .automaton = deliver(model, step, graph, statuses, build_automaton, destination, budget, statistics)};
}

Result solve_to(const Destination& destination, const ModelData& model, const Options& options, Budget& budget,
                Statistics& statistics) {
  Result result;
  Checkpointer checkpointer(model, options, budget);
  checkpointer.guard([&] { result = run_stages(model, options, destination, checkpointer, budget, statistics); });
  return result;
}

Result solve_as_a_call(const Destination& destination, const Model& model, const Options& options) {
  require_explicit_engine(options, "all solutions as an automaton");
  Result result;
  Statistics totals = run_call(options, [&](Budget& budget, Statistics& statistics) {
    result = solve_to(destination, model.data(), options, budget, statistics);
  });
  result.statistics = std::move(totals);
  return result;
}

}  // namespace

Result solve_within(const ModelData& model, const Options& options, Budget& budget, Statistics& statistics) {
  return solve_to({}, model, options, budget, statistics);
}

}  // namespace detail

Result solve(const Model& model, const Options& options) { return detail::solve_as_a_call({}, model, options); }

Result write_solutions(std::ostream& out, const Model& model, Format format, const Options& options) {
  if (const std::optional<detail::Notation> notation = detail::notation_of(format)) {
    return detail::solve_as_a_call({&out, *notation}, model, options);
  }
  require_format(format);
  Options building = options;
  building.build_automaton = true;
  Result result = solve(model, building);
  write_automaton(out, std::exchange(result.automaton, {}), format, options.limits);
  return result;
}

}  // namespace stcsp
