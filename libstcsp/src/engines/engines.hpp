// Puts a question that needs no automaton to the engine that Options::engine names, or to a race of all that answer it.
// The table of engines is in engines.cpp.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "automaton/found_run.hpp"
#include "engines/explicit/run_hooks.hpp"
#include "engines/race.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

// Makes a system anew, with these passes. Several threads may call it at once, each with its own budget.
using SystemWithPasses = std::function<TransitionSystem(const PassSelection&, Budget&)>;

// Asks for a solution, with the earliest goal time if the system has a goal lag.
struct RunQuestion {
  const ModelData& model;
  SystemWithPasses make_system;  // from `model`, though the registers may start elsewhere
  RaceRule rule = RaceRule::LeastWork;
  // If not, a trace may have no loop. It then reaches at least its goal time, and is proved to go on for ever.
  bool needs_loop = true;
  // Takes the place of the explicit search, and reports its work by Budget::spend(). The other engines then count only
  // if they prove that there is no run, so `rule` and `needs_loop` are not read.
  std::function<FoundRun()> search{};
  RunHooks hooks{};  // for the explicit search
};

// The trace of a symbolic engine is not checked here.
FoundRun find_run(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics);

enum class Question : std::uint8_t {
  AnyRun,  // whichever solution comes first
  Plan,    // the earliest solution, or one that must not depend on the threads
  NoRun,   // a proof that there is none
  ValueCount,
  Game,
};

// A question whose own folder has the code for each engine. Each function leaves its result in a place of its own.
struct EngineTask {
  Question question;
  const ModelData& model;
  std::function<void()> search;  // reports its work by Budget::spend(), and may be left by an exception from there
  std::function<void(Engine, Budget&)> symbolic{};  // called on another thread for each engine that answers `question`
  RaceRule rule = RaceRule::LeastWork;
  std::uint64_t first_work = 0;   // what the search does before it reports any
  std::uint64_t work_factor = 1;  // for all that it reports
  // Whether the result of an engine that has finished is only a verdict, such as "there is none". Nobody then waits.
  std::function<bool(Engine)> is_verdict{};
};

// Returns the engine whose result counts. Throws InputError if `options` force an engine that cannot answer.
Engine run_engines(const EngineTask& task, const Options& options, Budget& budget, Statistics& statistics);

// Throws InputError if `options` force a symbolic engine on `question`, which only the explicit search answers.
void require_explicit_engine(const Options& options, std::string_view question);

// The passes for a system that becomes gates.
PassSelection passes_for_gates(const Options& options);

}  // namespace stcsp::detail
