// The search behind check() and Monitor::can_continue(), as the caller's options ask for it.
#pragma once

#include "questions/monitor/continuation.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

// All three must outlive the result.
NodeSolver make_node_solver(const ModelData& model, const Options& options, Statistics& statistics);

}  // namespace stcsp::detail
