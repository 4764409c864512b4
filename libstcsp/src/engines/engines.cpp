#include "engines/engines.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "engines/explicit/explicit_run.hpp"
#include "normalise/pass_list.hpp"
#include "support/parallel.hpp"
#include "symbolic/bdd/questions.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {
namespace {

// The shares of one question add up to less than half of the explicit search's work.
constexpr double kSatShare = 0.33;
constexpr double kBddShareBesideSat = 0.12;

// The count for a search that computes much and stores little is up to twice its time.
constexpr double kLongRunSearch = 15e9;
constexpr std::uint64_t kWorkToNormaliseNode = 1000;

}  // namespace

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

}  // namespace stcsp::detail
