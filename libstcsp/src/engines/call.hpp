// What every search of the public API shares: its options, arena, budget and statistics.
#pragma once

#include <functional>

#include "stcsp/solve.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// Runs `work` and completes the statistics that it fills in. A Stopped, or a failed allocation, leaves with them too.
Statistics run_call(const Options& options, const std::function<void(Budget&, Statistics&)>& work);

// The phase `compile`. The step can then name what makes a search slow.
Step compile_with_causes(TransitionSystem& system, const ModelData& model, const StepOptions& stepping, Budget& budget);

// The phases `normalise` and `compile`.
Step prepare_step(const ModelData& model, const NormaliseOptions& normalising, const StepOptions& stepping,
                  Budget& budget);

}  // namespace stcsp::detail
