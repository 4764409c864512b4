// Each question that needs no automaton, put to the engine that Options::engine names or to a race of them.
#pragma once

#include <functional>
#include <string_view>

#include "automaton/found_run.hpp"
#include "engines/race.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

// Makes a system anew, with these passes. Several threads may call it at once, each with its own budget.
using SystemWithPasses = std::function<TransitionSystem(const PassSelection&, Budget&)>;

// A solution, with the earliest goal time if the system has a goal lag. The system is made from `model`, though its
// registers may start elsewhere. The trace of a symbolic engine is not checked here.
FoundRun find_run(const ModelData& model, const SystemWithPasses& make_system, RaceRule rule, const Options& options,
                  Budget& budget, Statistics& statistics);

// Throws InputError if `options` force a symbolic engine on `question`, which only the explicit search answers.
void require_explicit_engine(const Options& options, std::string_view question);

inline constexpr double kBddShare = 0.45;

bool admits_symbolic_engines(const ModelData& model, const Options& options);
void charge_normalising(const ModelData& model, Budget& budget);

// The passes for a system that becomes gates.
PassSelection passes_for_gates(const Options& options);

}  // namespace stcsp::detail
