// The explicit engine, for one solution.
#pragma once

#include <functional>

#include "automaton/found_run.hpp"
#include "normalise/transition_system.hpp"
#include "stcsp/solve.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {

// With a goal lag, the run has the earliest goal time. Reports its work by Budget::spend().
FoundRun find_run_explicitly(TransitionSystem system, const Options& options, Budget& budget, Statistics& statistics);

// The step is compiled only if the SAT engine asks.
NodeSearch explicit_continuation(const std::function<TransitionSystem()>& make_system, Budget& budget);

}  // namespace stcsp::detail
