// The smallest automaton whose states are what is left of a window constraint.
//
// An *outcome* is a diagram that says what one instance of the constraint comes to: it fails (0), it passes (1), or it
// meets the goal of an `until` (2). A state is the first outcome other than "passes" among all instances begun so far.
// A step adds the new instance and takes the child for the letter. So for `req -> grant or next grant or ...`, two open
// requests leave the same state as the older one alone.
//
// For `trigger -> eventually goal` an instance has the trigger alone (0), neither (1) or the goal (2), and the *last*
// outcome other than 1 says whether nothing is owed. That must be so again and again, but is known only some steps
// later. So a state also has a second diagram: whether it was so at any step since the automaton last met its goal.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "normalise/residuals/window_diagrams.hpp"

namespace stcsp::detail {

// An outcome of kGoalMet + k meets the goal too, but the automaton shows that only after k more letters.
inline constexpr Value kGoalMet = 2;

enum class WindowKind : std::uint8_t {
  Once,        // a constraint, or an `until`
  CountsDown,  // an `until` whose outcomes may be over kGoalMet
  Recurring,
};

// State 0 is the initial one. Every state can go on for ever; if none can, there is none.
struct ResidualAutomaton {
  static constexpr std::uint32_t kRejected = ~std::uint32_t{0};

  std::size_t letters = 1;
  std::vector<std::uint32_t> next;  // for each state and letter
  std::vector<Value> goal_met;      // for each state, 0 or 1

  [[nodiscard]] std::size_t size() const { return next.size() / letters; }
};

// The first of the outcomes that is not "passes".
Diagrams::Node first_outcome(Diagrams& diagrams, std::span<const Diagrams::Node> outcomes);

// `initial` is the outcome of the instances that precede the first step, and `each_step` that of the instance which
// each step adds. Throws TooMuchEffort if the states are too many.
ResidualAutomaton residual_automaton(Terms& terms, Diagrams& diagrams, Diagrams::Node initial, Diagrams::Node each_step,
                                     WindowKind kind, WindowEffort& effort);

}  // namespace stcsp::detail
