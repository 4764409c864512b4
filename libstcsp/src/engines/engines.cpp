#include "engines/engines.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>

#include "engines/explicit/explicit_run.hpp"
#include "normalise/pass_list.hpp"
#include "symbolic/bdd/questions.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {
namespace {

// The count for a search that computes much and stores little is up to twice its time.
constexpr double kLongRunSearch = 15e9;
constexpr std::uint64_t kWorkToNormaliseNode = 1000;

FoundRun run_explicit(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics) {
  if (question.search) return question.search();
  budget.begin_phase("normalise");
  return find_run_explicitly(question.make_system({options.disabled_passes}, budget), options, budget, statistics);
}

FoundRun run_sat(const RunQuestion& question, const Options& options, Budget& budget) {
  // A window of plain values repeats gate for gate in a periodic run, and counters of what is owed do not.
  PassSelection passes = passes_for_gates(options);
  passes.disabled.emplace_back(kDebtsPass.name);
  const std::function<TransitionSystem()> again = [&] {
    charge_normalising(question.model, budget);
    return question.make_system(passes, budget);
  };
  TransitionSystem system = question.make_system(passes, budget);
  const HorizonOptions horizon{explicit_continuation(again, budget), options.engine == Engine::Sat};
  return find_run_by_sat(build_circuit(system, {}, budget), horizon, budget);
}

FoundRun run_bdd(const RunQuestion& question, const Options& options, Budget& budget) {
  TransitionSystem system = question.make_system(passes_for_gates(options), budget);
  return find_run_by_bdd(build_circuit(system, {.moves = true}, budget), budget);
}

struct EngineRow {
  Engine engine;
  std::string_view name;
  // It cannot call the model's host, and has no checkpoints.
  bool needs_gates = false;
  // For each Question, its share of the explicit search's work; 0 if it does not answer that question.
  std::array<double, 3> shares{};
  FoundRun (*find_run)(const RunQuestion&, const Options&, Budget&) = nullptr;
};

// The table of engines, in the order of Engine. The explicit search answers every question, and sets the pace.
constexpr std::array<EngineRow, 4> kEngines{{
    {Engine::Auto, "auto"},
    {Engine::Explicit, "explicit"},
    {Engine::Sat, "sat", true, {0.33, 0, 0}, run_sat},
    {Engine::Bdd, "bdd", true, {0.12, 0.45, 0.45}, run_bdd},
}};

const EngineRow& row_of(Engine engine) {
  const auto* row = std::ranges::find(kEngines, engine, &EngineRow::engine);
  if (row == kEngines.end()) throw InputError("there is no engine " + std::to_string(static_cast<int>(engine)));
  return *row;
}

}  // namespace

std::string_view engine_name(Engine engine) { return row_of(engine).name; }

bool admits_symbolic_engines(const ModelData& model, const Options& options) {
  // Each `regular` has a callback too, which only a game with assumptions calls.
  const bool assumes = std::ranges::any_of(model.constraints, &Constraint::assumed);
  if (std::ssize(model.predicates) > (assumes ? 0 : std::ranges::count_if(model.constraints, &Constraint::implied))) {
    require_explicit_engine(options, "a model that calls its host");
    return false;
  }
  return row_of(options.engine).needs_gates || (options.checkpoint_file.empty() && options.resume_file.empty());
}

void charge_normalising(const ModelData& model, Budget& budget) {
  budget.spend(model.nodes.size() * kWorkToNormaliseNode);
}

void require_explicit_engine(const Options& options, std::string_view question) {
  if (!row_of(options.engine).needs_gates) return;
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

Engine run_engines(const EngineTask& task, const Options& options, Budget& budget, Statistics& statistics) {
  Race race{.search = task.search, .rule = task.rule, .first_work = task.first_work, .work_factor = task.work_factor};
  if (task.question == Question::Run) race.long_work = kLongRunSearch;
  const bool has_gates = task.symbolic && admits_symbolic_engines(task.model, options);
  for (const EngineRow& row : kEngines) {
    const double share = row.shares[static_cast<std::size_t>(task.question)];
    if (share == 0 || (row.needs_gates && !has_gates)) continue;
    const auto run = [&](Budget& own) {
      charge_normalising(task.model, own);
      task.symbolic(row.engine, own);
    };
    race.entrants.push_back({row.engine, share, run});
  }
  return run_race(race, options.engine, budget, statistics);
}

FoundRun find_run(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics) {
  std::array<FoundRun, kEngines.size()> runs;
  const auto run_of = [&](Engine engine) -> FoundRun& { return runs[static_cast<std::size_t>(engine)]; };
  const auto search = [&] { run_of(Engine::Explicit) = run_explicit(question, options, budget, statistics); };
  const auto symbolic = [&](Engine engine, Budget& own) {
    run_of(engine) = row_of(engine).find_run(question, options, own);
    if (question.search && run_of(engine).trace) throw UnsuitableEngine("only the explicit search finds this run");
  };
  const RaceRule rule = question.search ? RaceRule::FirstDone : question.rule;
  const Engine winner =
      run_engines({Question::Run, question.model, search, symbolic, rule}, options, budget, statistics);
  FoundRun& run = run_of(winner);
  if (winner != Engine::Explicit && run.trace) shorten_stem(*run.trace, run.goal_time.value_or(0));
  return std::move(run);
}

}  // namespace stcsp::detail

std::optional<stcsp::Engine> stcsp::engine_named(std::string_view name) {
  const auto* row = std::ranges::find(detail::kEngines, name, &detail::EngineRow::name);
  return row != detail::kEngines.end() ? std::optional(row->engine) : std::nullopt;
}
