// The smallest automaton whose states are what is left of a window constraint.
//
// An *outcome* is a diagram that says what one instance of the constraint comes to: it fails (0), it passes (1), or it
// meets the goal of an `until` (2). A state is the first outcome other than "passes" among all instances begun so far.
// A step adds the new instance and takes the child for the letter. So for `req -> grant or next grant or ...`, two open
// requests leave the same state as the older one alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "normalise/residuals/window_diagrams.hpp"

namespace stcsp::detail {

// An outcome of kGoalMet + k meets the goal too, but the automaton shows that only after k more letters.
inline constexpr Value kGoalMet = 2;

// State 0 is the initial one. Every state can go on for ever; if none can, there is none.
struct ResidualAutomaton {
  static constexpr std::uint32_t kRejected = ~std::uint32_t{0};

  std::size_t letters = 1;
  std::vector<std::uint32_t> next;  // for each state and letter
  std::optional<std::uint32_t> goal_met;

  [[nodiscard]] std::size_t size() const { return next.size() / letters; }
};

// The first of the outcomes that is not "passes".
Diagrams::Node first_outcome(Diagrams& diagrams, std::span<const Diagrams::Node> outcomes);

// `initial` is the outcome of the instances that precede the first step, and `each_step` that of the instance which
// each step adds. Only with `counts_down` may one be over kGoalMet. Throws TooMuchEffort if the states are too many.
ResidualAutomaton residual_automaton(Terms& terms, Diagrams& diagrams, Diagrams::Node initial, Diagrams::Node each_step,
                                     bool counts_down, WindowEffort& effort);

}  // namespace stcsp::detail
