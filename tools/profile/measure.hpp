// One run of one store, in the calling process.
#pragma once

#include "profile/key_trace.hpp"
#include "profile/sample.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::profile {

// `options` names the store and the number of threads. Counting slows a store down, so such a run's times are no use.
Sample measure_solve(const Model& model, Options options, bool counting);
Sample measure_replay(const KeyTrace& trace, const Options& options, bool counting);

}  // namespace stcsp::profile
