#include "engines/engines.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>

#include "engines/choices.hpp"
#include "engines/explicit/explicit_run.hpp"
#include "model/regular.hpp"
#include "normalise/pass_list.hpp"
#include "support/parallel.hpp"
#include "symbolic/bdd/questions.hpp"
#include "symbolic/pdr/pdr_engine.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkToNormaliseNode = 1000;

void charge_normalising(const ModelData& model, Budget& budget) {
  budget.spend(model.nodes.size() * kWorkToNormaliseNode);
}

FoundRun run_explicit(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics) {
  if (question.search) return question.search();
  budget.begin_phase("normalise");
  return find_run_explicitly(question.make_system({options.disabled_passes}, budget), question.model, question.hooks,
                             options, budget, statistics);
}

// The circuit for an engine on a SAT solver, and the explicit search that may finish its runs.
struct SatProblem {
  SatProblem(const RunQuestion& question, const Options& options, const PassSelection& passes, Budget& budget)
      : make_system([&question, &budget, passes] {
          charge_normalising(question.model, budget);
          return question.make_system(passes, budget);
        }),
        system(question.make_system(passes, budget)),
        circuit(build_circuit(system, {.proofs = true}, budget)),
        horizon{explicit_continuation(make_system, budget), options.engine != Engine::Auto, question.needs_loop} {}

  std::function<TransitionSystem()> make_system;
  TransitionSystem system;
  Circuit circuit;
  HorizonOptions horizon;
};

FoundRun run_sat(const RunQuestion& question, const Options& options, Budget& budget) {
  // A window of plain values repeats gate for gate in a periodic run, and counters of what is owed do not.
  PassSelection passes = passes_for_gates(options);
  passes.disabled.emplace_back(kDebtsPass.name);
  const SatProblem problem(question, options, passes, budget);
  return find_run_by_sat(problem.circuit, problem.horizon, budget);
}

FoundRun run_bdd(const RunQuestion& question, const Options& options, Budget& budget) {
  TransitionSystem system = question.make_system(passes_for_gates(options), budget);
  return find_run_by_bdd(build_circuit(system, {.moves = true}, budget), budget);
}

// PDR finds no earliest run. Once it knows that there is a run, a growing horizon is sure to find that one.
FoundRun run_pdr(const RunQuestion& question, const Options& options, Budget& budget) {
  WorkMeter meter(budget);
  const SatProblem problem(question, options, passes_for_gates(options), meter.budget());
  FoundRun run = find_any_run_by_pdr(problem.circuit, problem.horizon, meter);
  if (!run.trace || !problem.circuit.goal_lag) return run;
  if (options.engine == Engine::Auto) throw UnsuitableEngine("the other engines find the earliest run");
  return find_run_by_sat(problem.circuit, problem.horizon, meter.budget());
}

struct EngineRow {
  Engine engine;
  std::string_view name;
  // It cannot call the model's host, and has no checkpoints.
  bool needs_gates = false;
  // For each Question, its share of the explicit search's work; 0 if it does not answer that question.
  std::array<double, 5> shares{};
  // Under `auto` it adds nothing to a plan but the proof that there is none, so no plan waits for it.
  bool only_refutes_plans = false;
  FoundRun (*find_run)(const RunQuestion&, const Options&, Budget&) = nullptr;
};

// The table of engines, in the order of Engine. The explicit search answers every question, and sets the pace.
// The shares of one question add up to less than a half.
constexpr std::array<EngineRow, 5> kEngines{{
    {Engine::Auto, "auto"},
    {Engine::Explicit, "explicit"},
    //                          AnyRun Plan NoRun ValueCount Game
    {Engine::Sat, "sat", true, {0.14, 0.35, 0, 0, 0}, false, run_sat},
    {Engine::Bdd, "bdd", true, {0.12, 0.10, 0.04, 0.45, 0.45}, false, run_bdd},
    {Engine::Pdr, "pdr", true, {0.20, 0.04, 0.06, 0, 0}, true, run_pdr},
}};

const EngineRow& row_of(Engine engine) {
  const auto* row = std::ranges::find(kEngines, engine, &EngineRow::engine);
  if (row == kEngines.end()) throw InputError("there is no engine " + std::to_string(static_cast<int>(engine)));
  return *row;
}

bool can_become_gates(const ModelData& model, const Options& options) {
  if (calls_host(model)) {
    require_explicit_engine(options, "a model that calls its host");
    return false;
  }
  return row_of(options.engine).needs_gates || (options.checkpoint_file.empty() && options.resume_file.empty());
}

}  // namespace

std::string_view engine_name(Engine engine) { return row_of(engine).name; }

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
  const bool repeatable = task.rule == RaceRule::LeastWork || (task.rule == RaceRule::FirstDone && worker_count() == 1);
  const bool by_work = repeatable && !options.first_answer;
  Race race{.search = task.search,
            .jobs = {},
            .is_final = [&](Engine engine) { return !by_work || (task.is_verdict && task.is_verdict(engine)); },
            .first_work = task.first_work,
            .work_factor = task.work_factor,
            .reads_signs = task.question != Question::NoRun,
            .many_choices = options.engine == Engine::Auto && has_many_choices(task.model)};
  const bool has_gates = task.symbolic && can_become_gates(task.model, options);
  for (const EngineRow& row : kEngines) {
    const double share = row.shares[static_cast<std::size_t>(task.question)];
    if (share == 0 || (row.needs_gates && !has_gates)) continue;
    const auto run = [&](Budget& own) {
      charge_normalising(task.model, own);
      task.symbolic(row.engine, own);
    };
    race.jobs.push_back(
        {row.engine, share, by_work && !(row.only_refutes_plans && task.question == Question::Plan), run});
  }
  return run_race(race, options, budget, statistics);
}

FoundRun find_run(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics) {
  RunQuestion for_engines = question;
  for_engines.needs_loop = question.needs_loop && !question.search;
  std::array<FoundRun, kEngines.size()> runs;
  const auto run_of = [&](Engine engine) -> FoundRun& { return runs[static_cast<std::size_t>(engine)]; };
  const auto symbolic = [&](Engine engine, Budget& own) {
    run_of(engine) = row_of(engine).find_run(for_engines, options, own);
    if (question.search && run_of(engine).trace) throw UnsuitableEngine("only the explicit search finds this run");
  };
  const Question kind = question.rule == RaceRule::LeastWork ? Question::Plan : Question::AnyRun;
  const EngineTask task{
      .question = question.search ? Question::NoRun : kind,
      .model = question.model,
      .search = [&] { run_of(Engine::Explicit) = run_explicit(question, options, budget, statistics); },
      .symbolic = symbolic,
      .rule = question.search ? RaceRule::Elapsed : question.rule,
      .is_verdict = [&](Engine engine) { return !run_of(engine).trace; }};
  const Engine winner = run_engines(task, options, budget, statistics);
  FoundRun& run = run_of(winner);
  if (winner != Engine::Explicit && run.trace && !run.trace->loop.empty()) {
    shorten_stem(*run.trace, run.goal_time.value_or(0));
  }
  return std::move(run);
}

}  // namespace stcsp::detail

std::optional<stcsp::Engine> stcsp::engine_named(std::string_view name) {
  const auto* row = std::ranges::find(detail::kEngines, name, &detail::EngineRow::name);
  return row != detail::kEngines.end() ? std::optional(row->engine) : std::nullopt;
}
