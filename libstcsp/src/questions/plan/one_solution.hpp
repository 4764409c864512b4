// One solution from the engines, checked.
#pragma once

#include "engines/engines.hpp"

namespace stcsp::detail {

// As find_run(), for a system that has all the model's constraints.
FoundRun find_checked_run(const RunQuestion& question, const Options& options, Budget& budget, Statistics& statistics);

}  // namespace stcsp::detail
