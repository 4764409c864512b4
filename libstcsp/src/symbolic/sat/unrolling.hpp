// A circuit copied once for each time, in one incremental SAT solver. A solution goes on for ever, so the constraints
// of every copy are hard clauses, however many copies a question reads.
#pragma once

#include <cstddef>
#include <vector>

#include "stcsp/values.hpp"
#include "symbolic/circuit/circuit.hpp"
#include "symbolic/sat/clause_solver.hpp"

namespace stcsp::detail {

class Unrolling {
 public:
  // From a state after the first step, or with none from the initial state. With a period, the choices repeat.
  Unrolling(const Circuit& circuit, const StateBits* start, Budget& budget, std::size_t period = 0);
  // From any state after the first step, reachable or not.
  Unrolling(const Circuit& circuit, Budget& budget);

  // State 0 is the start, and state n follows n steps. Each of these unrolls as far as it needs.
  void unroll(std::size_t steps);
  Wire at_state(std::size_t state, Wire wire);  // for a wire that reads no input
  Wire untils_met(std::size_t state);
  Wire is_state(std::size_t state, const StateBits& bits);
  // Whether the state equals an earlier one, with an accepting state between them.
  Wire closes_loop(std::size_t state);
  // The same, for the state one period before.
  Wire repeats(std::size_t state);

  // These read the solver's last Yes.
  [[nodiscard]] StateBits state_at(std::size_t state) const;
  [[nodiscard]] std::vector<Letter> letters(std::size_t first, std::size_t end) const;
  // After a Yes for closes_loop(state).
  [[nodiscard]] Trace lasso(std::size_t state) const;

  ClauseSolver& solver() { return solver_; }

 private:
  const Circuit& circuit_;
  bool from_initial_;
  std::size_t period_;
  Gates gates_;
  GateCopy copy_;
  ClauseSolver solver_;
  std::vector<std::uint32_t> later_cone_;
  std::vector<Wires> states_;
  Wires choices_;  // the input leaves, time after time
  std::vector<std::vector<BitVector>> letters_;
  // The loop starts at a state that equals `loop_state_`, so the clauses grow with the length and not its square.
  Wires loop_state_;
  Wires in_loop_;   // for each state, whether the loop has started
  Wires accepted_;  // and whether it has passed an accepting state
};

// The letters that lead from the initial state through `states`.
std::vector<Letter> letters_along(const Circuit& circuit, const std::vector<StateBits>& states, Budget& budget);

}  // namespace stcsp::detail
