// The leaves of a LaterStep as gates, with a SAT solver that knows their ranges and the step's constraints.
#pragma once

#include <span>
#include <vector>

#include "reduce/job.hpp"
#include "reduce/later_step.hpp"
#include "symbolic/circuit/term_encoder.hpp"
#include "symbolic/sat/clause_solver.hpp"

namespace stcsp::detail {

class StepCircuit {
 public:
  // About the work of making one and of its first question.
  static std::uint64_t work_for(const LaterStep& step);
  // Not if the step calls the host.
  static bool can_encode(const LaterStep& step);

  // `copies` is how many sets of leaves each input gets.
  StepCircuit(const LaterStep& step, std::size_t copies, Budget& budget);

  // Gives Unknown for a question that is too hard to be worth its time.
  Job solve(Wires assumptions, SatAnswer& answer);

  Gates gates;
  std::vector<BitVector> registers;
  std::vector<std::vector<BitVector>> inputs;  // the constraints hold for the first copy
  TermEncoder encoder;                         // on the registers and that copy
  ClauseSolver solver;

 private:
  Budget& budget_;
};

}  // namespace stcsp::detail
