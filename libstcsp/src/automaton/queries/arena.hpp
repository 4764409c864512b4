// A game on a graph between a controller and an opponent, which knows nothing of letters.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "automaton/builder.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A step has two moves. One player picks a choice of the state, and the other picks one of that choice's states.
// The first nodes are the states, and the rest are choices.
class Arena {
 public:
  Arena(std::size_t states, bool controller_first, Budget& budget);

  // A state with no choice is lost.
  void add_choice(StateId state, std::span<const StateId> targets);

  // The controller wins by visiting accepting states for ever. For each state: 0 if it is lost, and otherwise a
  // number that grows with the steps in which a won accepting state can be forced. Call it once.
  Buffer<StateId> solve(std::span<const std::uint8_t> accepting);

 private:
  void reverse_moves();
  Buffer<StateId> attract(bool controller, std::vector<StateId> goals, const Buffer<StateId>* barred);

  std::size_t states_;
  bool controller_first_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<StateId> degrees_;
  std::vector<std::pair<StateId, StateId>> moves_;
  Buffer<std::uint64_t> first_source_;
  Buffer<StateId> sources_;
};

}  // namespace stcsp::detail
