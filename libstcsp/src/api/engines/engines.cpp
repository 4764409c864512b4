#include "api/engines/engines.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "api/call.hpp"
#include "api/game/explicit_game.hpp"
#include "api/solve_within.hpp"
#include "normalise/game/game_system.hpp"
#include "normalise/pass_list.hpp"
#include "stcsp/queries.hpp"
#include "step/program.hpp"
#include "support/parallel.hpp"
#include "symbolic/bdd/questions.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {
namespace {

// The shares of one question add up to less than half of the explicit search's work.
constexpr double kSatShare = 0.33;
constexpr double kBddShareBesideSat = 0.12;
constexpr double kBddShare = 0.45;

// An edge costs more once the nodes have outgrown the caches.
constexpr std::uint64_t kWorkPerEdge = 30;
constexpr std::uint64_t kCachedEdges = 4'000'000;
// The count for a search that computes much and stores little is up to twice its time.
constexpr double kLongRunSearch = 15e9;
constexpr std::uint64_t kEdgesPerRound = 250'000;
constexpr std::uint64_t kWorkToNormaliseNode = 1000;
constexpr std::uint64_t kWorkToCompileNode = 5000;
// An edge of a game costs once more for each so many nodes of the model.
constexpr std::uint64_t kNodesPerEdgeFactor = 250;

// A host's callback cannot become gates, and only the explicit search has checkpoints.
bool admits_symbolic_engines(const ModelData& model, const Options& options) {
  const bool forced = options.engine == Engine::Sat || options.engine == Engine::Bdd;
  // Each `regular` has a callback too, which only a game with assumptions calls.
  const bool assumes = std::ranges::any_of(model.constraints, &Constraint::assumed);
  if (std::ssize(model.predicates) > (assumes ? 0 : std::ranges::count_if(model.constraints, &Constraint::implied))) {
    require_explicit_engine(options, "a model that calls its host");
    return false;
  }
  return forced || (options.checkpoint_file.empty() && options.resume_file.empty());
}

void charge_normalising(const ModelData& model, Budget& budget) {
  budget.spend(model.nodes.size() * kWorkToNormaliseNode);
}

// Reports the work of each round that does not end the search. None if `most_edges` do not suffice.
std::optional<FoundRun> search_in_rounds(WitnessSearch& search, std::uint64_t most_edges, Budget& budget) {
  for (std::uint64_t done = 0; done < most_edges;) {
    const std::uint64_t round = std::min(most_edges - done, std::max(kEdgesPerRound, done / 16));
    if (std::optional<FoundRun> run = search.advance(done += round)) return run;
    budget.spend(round * kWorkPerEdge * (done > kCachedEdges ? 2 : 1));
  }
  return std::nullopt;
}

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

// The step is compiled only if the SAT engine asks.
NodeSearch explicit_continuation(const std::function<TransitionSystem()>& make_system, Budget& budget) {
  return [&make_system, &budget, step = std::optional<Step>()](std::span<const Value> registers,
                                                               std::uint64_t edges) mutable {
    if (!step) step = compile(make_system(), {}, budget);
    std::vector<std::uint64_t> key(step->key_words);
    for (std::size_t index = 0; index < registers.size(); ++index) {
      step->program->fields[index].write(key.data(), registers[index]);
    }
    NodeSet nodes(*step, std::nullopt, worker_count(), budget);
    Statistics unused;
    return search_in_rounds(*search_any_run(*step, key, nodes, unused, budget), edges, budget);
  };
}

std::string broken_assumption_warning() {
  return "warning: the controller wins only by choosing values that break an assumption; an assumption should not "
         "depend on what the controller sets at the same time";
}

ControlResult solve_game_symbolically(const ModelData& model, const Game& game, const Roles& roles, bool with_strategy,
                                      const Options& options, Budget& budget) {
  charge_normalising(model, budget);
  GameSystem played = normalise_game(model, {.passes = passes_for_gates(options)}, budget);
  CircuitOptions building{{std::vector<bool>(model.variables.size()), game.simultaneous, played.assumptions,
                           played.recurring_assumptions, played.recurring_guarantees}};
  for (const std::size_t input : roles.inputs) building.game.opposed[input] = true;
  const Circuit circuit = build_circuit(played.system, building, budget);
  SolvedGame solved = solve_game_by_bdd(circuit, building.game, with_strategy, budget);
  ControlResult result{.controllable = solved.controllable};
  if (solved.breaks_assumption) result.warnings.push_back(broken_assumption_warning());
  if (solved.strategy) {
    result.logic = LogicStrategy(std::make_shared<const CircuitStrategy>(
        CircuitStrategy{model.variables, roles, game.simultaneous, std::move(*solved.strategy)}));
  }
  return result;
}

}  // namespace

void require_explicit_engine(const Options& options, std::string_view question) {
  if (options.engine != Engine::Sat && options.engine != Engine::Bdd) return;
  throw InputError("the engine '" + std::string(engine_name(options.engine)) + "' cannot handle " +
                   std::string(question) + "; use 'auto' or 'explicit'");
}

// A look-up table for a whole window has no structure that a solver or a diagram could use.
PassSelection passes_for_gates(const Options& options) {
  PassSelection passes{options.disabled_passes};
  passes.disabled.emplace_back(kWindowsPass.name);
  passes.disabled.emplace_back(kLocalsPass.name);
  return passes;
}

FoundRun find_run(const ModelData& model, const SystemWithPasses& make_system, RaceRule rule, const Options& options,
                  Budget& budget, Statistics& statistics) {
  FoundRun explicit_run;
  FoundRun sat_run;
  FoundRun bdd_run;
  const auto search = [&] {
    budget.begin_phase("normalise");
    explicit_run = find_run_explicitly(make_system({options.disabled_passes}, budget), options, budget, statistics);
  };
  const auto sat = [&](Budget& own) {
    // A window of plain values repeats gate for gate in a periodic run, and counters of what is owed do not.
    PassSelection passes = passes_for_gates(options);
    passes.disabled.emplace_back(kDebtsPass.name);
    const std::function<TransitionSystem()> again = [&] {
      charge_normalising(model, own);
      return make_system(passes, own);
    };
    TransitionSystem system = again();
    const HorizonOptions horizon{explicit_continuation(again, own), options.engine == Engine::Sat};
    sat_run = find_run_by_sat(build_circuit(system, {}, own), horizon, own);
  };
  const auto bdd = [&](Budget& own) {
    charge_normalising(model, own);
    TransitionSystem system = make_system(passes_for_gates(options), own);
    bdd_run = find_run_by_bdd(build_circuit(system, {.moves = true}, own), own);
  };
  Race race{.search = search, .rule = rule, .long_work = kLongRunSearch};
  if (admits_symbolic_engines(model, options)) {
    race.entrants = {{Engine::Sat, kSatShare, sat}, {Engine::Bdd, kBddShareBesideSat, bdd}};
  }
  const Engine winner = run_race(race, options.engine, budget, statistics);
  if (winner == Engine::Explicit) return explicit_run;
  FoundRun& run = winner == Engine::Sat ? sat_run : bdd_run;
  if (run.trace) shorten_stem(*run.trace, run.goal_time.value_or(0));
  return std::move(run);
}

ControlResult solve_game(const ModelData& model, const Game& game, StrategyForm form, const Options& options,
                         Budget& budget, Statistics& statistics) {
  const Roles roles = assign_roles(model.variables, game);
  ControlResult explicit_result;
  ControlResult bdd_result;
  const auto bdd = [&](Budget& own) {
    const bool with_strategy = options.build_automaton && form == StrategyForm::Any;
    bdd_result = solve_game_symbolically(model, game, roles, with_strategy, options, own);
  };
  Race race{.search = [&] { explicit_result = control_explicitly(model, game, options, budget, statistics); },
            .first_work = model.nodes.size() * kWorkToCompileNode,
            .work_factor = 2 + model.nodes.size() / kNodesPerEdgeFactor};
  if (options.build_automaton && form == StrategyForm::Automaton) {
    require_explicit_engine(options, "a strategy as an automaton");
  } else if (admits_symbolic_engines(model, options)) {
    race.entrants = {{Engine::Bdd, kBddShare, bdd}};
  }
  return std::move(run_race(race, options.engine, budget, statistics) == Engine::Bdd ? bdd_result : explicit_result);
}

}  // namespace stcsp::detail

stcsp::ValueCount stcsp::count_values(const Model& model, const std::vector<std::string>& names,
                                      const Options& options) {
  const detail::ModelData& data = model.data();
  const std::vector<std::size_t> counted = find_variables(data.variables, names);
  ValueCount result;
  result.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    std::string by_bdd;
    const auto search = [&] {
      Options building = options;
      building.build_automaton = true;
      const Automaton solutions = detail::solve_within(data, building, budget, statistics).automaton;
      result.count = count_values(solutions, names, options.limits);
    };
    const auto bdd = [&](detail::Budget& own) {
      detail::charge_normalising(data, own);
      detail::TransitionSystem system = detail::normalise(data, {.passes = detail::passes_for_gates(options)}, own);
      by_bdd = detail::count_values_by_bdd(detail::build_circuit(system, {.moves = true}, own), counted, own);
    };
    detail::Race race{.search = search, .rule = detail::RaceRule::Elapsed};
    if (detail::admits_symbolic_engines(data, options)) race.entrants = {{Engine::Bdd, detail::kBddShare, bdd}};
    if (detail::run_race(race, options.engine, budget, statistics) == Engine::Bdd) result.count = std::move(by_bdd);
  });
  return result;
}
