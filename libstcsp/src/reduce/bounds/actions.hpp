// The step as a list of actions, in the sense of a planner: each has conditions, changes a few registers and has a
// cost. Every step of the model is a step of some action. Projections need this form, because they share out each
// action's cost.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "normalise/transition_system.hpp"
#include "reduce/bounds/bounds.hpp"
#include "reduce/bounds/range_program.hpp"

namespace stcsp::detail {

struct Action {
  struct Condition {
    Slot held;
    Range range;
  };
  struct Effect {
    Slot held;
    Term value;
  };
  // A summand of the cost that is not constant. Only what it exceeds `least` by is not in the action's weight.
  struct CostPart {
    std::uint32_t number;
    Term term;
    Value least;
  };

  std::vector<Condition> conditions;
  std::vector<Term> guards;  // the other constraints
  std::vector<Effect> effects;
  std::vector<CostPart> cost_parts;
  Weight weight = 0;
};

struct ActionSystem {
  // A conjunct of the goal, and the registers that say most about it.
  struct Subgoal {
    Term term;
    std::vector<Slot> registers;
  };

  [[nodiscard]] bool is_register(Slot slot) const { return slot < registers; }
  [[nodiscard]] bool has_goal() const { return !subgoals.empty(); }

  const Terms& terms;
  std::size_t registers = 0;
  Value first_time = 0;         // the actions describe the nodes from this clock on, and with a goal those that owe it
  std::vector<Range> ranges{};  // for each slot
  std::vector<Action> actions{};
  std::vector<std::vector<std::uint32_t>> writers{};     // for each register, the actions with an effect on it
  std::vector<std::optional<Slot>> holders{};            // for each slot of an input, a register that takes its value
  std::unordered_map<Term, std::vector<Slot>> scopes{};  // of each term above, in order

  // The bounds measure the way to a node that one of these leads to.
  std::vector<Action> goal_actions{};
  bool step_after_goal = false;  // whether every run needs one more step from such a node
  std::vector<Subgoal> subgoals{};
  std::size_t cost_parts = 0;
  std::uint64_t work = 0;  // that it took to make
};

// The values of the clock that actions describe. The first few times have constraints of their own, and few nodes.
Range projected_times(const TransitionSystem& system, const Budget& budget);

// Adds terms to the system.
ActionSystem split_into_actions(TransitionSystem& system, const Objective& objective, Budget& budget);

}  // namespace stcsp::detail
