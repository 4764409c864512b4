// The explicit engine, for one solution.
#pragma once

#include <functional>

#include "engines/explicit/run_hooks.hpp"
#include "normalise/transition_system.hpp"
#include "stcsp/solve.hpp"
#include "symbolic/sat/horizon_search.hpp"

namespace stcsp::detail {

// With a goal lag, the run has the least cost and then the earliest goal time. `model` gives names to the inputs.
// Reports its work by Budget::spend().
FoundRun find_run_explicitly(TransitionSystem system, const ModelData& model, const RunHooks& hooks,
                             const Options& options, Budget& budget, Statistics& statistics);

// The step is compiled only if the SAT engine asks.
NodeSearch explicit_continuation(const std::function<TransitionSystem()>& make_system, Budget& budget);

}  // namespace stcsp::detail
