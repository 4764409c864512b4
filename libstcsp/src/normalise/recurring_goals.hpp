// Recurring goals as registers. All of a model's goals share one counter, which waits for each in turn and shows 0
// when a round is complete. So every goal recurs exactly if the counter is 0 again and again.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "normalise/register_allocator.hpp"

namespace stcsp::detail {

// Adds a register that is 1 while a trigger of `response` waits for its goal, and returns its leaf.
Term add_waiting_register(const Response& response, Formulas& formulas, RegisterAllocator& allocator);

struct RoundCounter {
  Term leaf;
  std::vector<Term> unmet_goals;
};

// Adds the counter for `formulas.responses`, which must not be empty.
RoundCounter add_round_counter(Formulas& formulas, RegisterAllocator& allocator);

// Other registers for the same solutions, with a bit for each goal in place of the counter. A round then takes the
// goals in any order, where the counter may need a lap of a loop for each; but the bits can multiply the nodes by far
// more. None if there are fewer than `least_goals`, or if the bits do not fit in a node. Adds terms to the system.
std::optional<std::vector<Register>> registers_with_goal_bits(TransitionSystem& system, std::size_t least_goals);

}  // namespace stcsp::detail
