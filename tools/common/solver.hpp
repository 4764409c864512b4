// Answers a request in this process.
#pragma once

#include "common/solve_report.hpp"
#include "common/solve_request.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::tools {

// Reads the model, answers, and returns the exit code. The request's options and files must have been checked.
int solve_here(SolveRequest& request);

// The answer to --explain, for a model that has no solution.
void print_conflict(const Model& model, Options options, SolveReport& report);

}  // namespace stcsp::tools
