// A transition system as gates, which the symbolic engines and the AIGER writer share.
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
  Wires constraints{};
  Wires domains{};  // for each input, whether its leaves stand for a value of its range
  Wire assumed = Wire::True;
  Wires next{};                     // for each bit of the state
  std::vector<BitVector> values{};  // for each input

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

// A value that a constraint compares a wide input with, such as `n + 1`. A proof by induction tries it for that input.
struct InputHint {
  std::size_t first_bit = 0;  // of the input, among the bits of all inputs
  Wires bits;
};

using StateBits = std::vector<bool>;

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

  Wires invariants{};  // over the state: that each register holds a value of its range
  std::vector<InputHint> hints{};

  [[nodiscard]] std::size_t input_bits() const { return leaf_count - state_bits; }
};

struct CircuitOptions {
  GameTerms game{};
  bool moves = false;   // fills Circuit::moves
  bool proofs = false;  // fills Circuit::invariants and Circuit::hints
};

// Adds terms to the system. Throws UnsuitableEngine.
Circuit build_circuit(TransitionSystem& system, const CircuitOptions& options, Budget& budget);

}  // namespace stcsp::detail
