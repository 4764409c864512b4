// One solution as --show and --to-goal cut it down.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stcsp/solve.hpp"

namespace stcsp::tools {

struct ShownSolution {
  std::vector<Variable> variables;
  Witness witness;
};

// No `names` stand for all variables. A solution with no goal time stays whole.
ShownSolution show_solution(const Model& model, const Witness& witness, const std::vector<std::string>& names,
                            bool to_goal);

// Like `goal time 5, cost 17`, with its newline. Empty for a plan that has neither.
std::string describe_plan(const Witness& plan);

}  // namespace stcsp::tools
