// One step of a transition system, simplified as terms before it becomes gates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "normalise/specialise.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

// What a game adds to a transition system. Empty where nobody opposes.
struct GameTerms {
  std::vector<bool> opposed;  // for each input, whether the opponent sets it
  bool simultaneous = false;
  std::vector<Term> assumptions;
  std::vector<Term> recurring_assumptions;  // over the registers, as are the guarantees
  std::vector<Term> recurring_guarantees;
};

// The `others` are the assumptions.
struct StepTerms : SpecialisedStep {
  std::vector<Term> registers;  // what is known of each before the step
};

enum class StepTimes : std::uint8_t { First, Later };

// The step at those times, with each input that an equation defines replaced by its value.
StepTerms specialise_step(TransitionSystem& system, const GameTerms& game, StepTimes times, Budget& budget);

// A part of a step.
struct MoveTerms {
  std::vector<Term> constraints;
  std::vector<std::pair<std::size_t, Term>> changes;  // the other registers keep their values
};

// If one input selects among moves that each change few registers, as the transitions of a Petri net do, a move for
// each of its values. Else the whole step as one move.
std::vector<MoveTerms> split_into_moves(Terms& terms, const StepTerms& step, Budget& budget);

}  // namespace stcsp::detail
