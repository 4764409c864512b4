// A transition system as gates, which the SAT engine, the BDD engine and the AIGER writer share.
//
// The first step is kept apart from the later ones. With `first x == 0; next x == f;` the input x is then the constant
// 0 in one and the register for f in the other, and no engine has to choose a value for it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "normalise/transition_system.hpp"
#include "symbolic/circuit/step_terms.hpp"
#include "symbolic/circuit/words.hpp"

namespace stcsp::detail {

struct StepLogic {
  Wires constraints;
  Wires domains;  // for each input, whether its leaves stand for a value of its range
  Wire assumed = Wire::True;
  Wires next;                     // for each bit of the state
  std::vector<BitVector> values;  // for each input

  // The constraints and the domains.
  [[nodiscard]] Wires conditions() const;
  // Every wire above.
  [[nodiscard]] Wires roots() const;
};

// A part of the later step.
struct MoveLogic {
  Wires conditions;
  std::vector<std::pair<std::uint32_t, Wire>> changes;  // the other bits of the state keep their values
};

// The leaves are the bits of the registers, which make up the state, and then the bits of the inputs.
struct Circuit {
  Gates gates;
  std::vector<BitVector> registers{};
  std::vector<BitVector> inputs{};
  std::size_t declared = 0;  // the inputs that make up a letter
  std::size_t state_bits = 0;
  std::size_t leaf_count = 0;
  std::vector<bool> initial{};

  StepLogic first{};  // reads no bit of the state
  StepLogic later{};
  std::vector<MoveLogic> moves{};
  std::vector<std::vector<std::uint32_t>> compared_words{};  // as find_compared_words() gives them

  // Over the state. A solution is a run that is accepting again and again.
  Wire untils_met = Wire::True;
  Wire accepting = Wire::True;
  Wires recurring_assumptions{};
  Wires recurring_guarantees{};
  std::optional<std::uint64_t> goal_lag{};
};

struct CircuitOptions {
  GameTerms game{};
  bool moves = false;  // fills Circuit::moves
};

// Adds terms to the system. Throws UnsuitableEngine.
Circuit build_circuit(TransitionSystem& system, const CircuitOptions& options, Budget& budget);

}  // namespace stcsp::detail
