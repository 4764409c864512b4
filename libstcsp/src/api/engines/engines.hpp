// Each question that needs no automaton, put to the engine that Options::engine names or to a race of them.
#pragma once

#include <functional>
#include <string_view>

#include "api/engines/race.hpp"
#include "explore/witness/witness.hpp"
#include "normalise/transition_system.hpp"
#include "stcsp/control.hpp"

namespace stcsp::detail {

// Makes a system anew, with these passes. Several threads may call it at once, each with its own budget.
using SystemWithPasses = std::function<TransitionSystem(const PassSelection&, Budget&)>;

// A solution, with the earliest goal time if the system has a goal lag. The system is made from `model`, though its
// registers may start elsewhere. The trace of a symbolic engine is not checked here.
FoundRun find_run(const ModelData& model, const SystemWithPasses& make_system, RaceRule rule, const Options& options,
                  Budget& budget, Statistics& statistics);

ControlResult solve_game(const ModelData& model, const Game& game, StrategyForm form, const Options& options,
                         Budget& budget, Statistics& statistics);

// Throws InputError if `options` force a symbolic engine on `question`, which only the explicit search answers.
void require_explicit_engine(const Options& options, std::string_view question);

// The passes for a system that becomes gates.
PassSelection passes_for_gates(const Options& options);

}  // namespace stcsp::detail
