// Recurring goals as registers. All of a model's goals share one counter, which waits for each in turn and shows 0
// when a round is complete. So every goal recurs exactly if the counter is 0 again and again.
#pragma once

#include "normalise/register_allocator.hpp"

namespace stcsp::detail {

// Adds a register that is 1 while a trigger of `response` waits for its goal, and returns its leaf.
Term add_waiting_register(const Response& response, Terms& terms, Derived<Timing>& timing,
                          RegisterAllocator& allocator);

// Adds the counter for `formulas.responses`, which must not be empty, and returns its leaf.
Term add_round_counter(Formulas& formulas, Derived<Timing>& timing, RegisterAllocator& allocator);

}  // namespace stcsp::detail
