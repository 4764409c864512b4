// The explicit search for one run, with the parts that spare it nodes.
#pragma once

#include "engines/explicit/run_hooks.hpp"
#include "engines/explicit/witness.hpp"

namespace stcsp::detail {

// The best run if the system has a goal lag, and else any. `step` is that of `system`, whose declared inputs are
// `variables`. Reports its work by Budget::spend().
FoundRun search_guided(TransitionSystem& system, const Step& step, std::span<const Variable> variables,
                       const RunHooks& hooks, const Options& options, Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
