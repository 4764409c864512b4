// A game on a graph between a controller and an opponent, which knows nothing of letters.
//
// A step has two moves: one player picks a choice of the state, as in choices.hpp, and the other picks one of that
// choice's states.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "automaton/names.hpp"
#include "questions/game/explicit/game_graph.hpp"
#include "support/budget.hpp"
#include "support/reversed_edges.hpp"

namespace stcsp::detail {

// The first nodes are the states, and the rest are choices. A state with no choice is lost for the controller.
class Arena {
 public:
  Arena(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget);

  [[nodiscard]] std::size_t states() const { return states_; }
  [[nodiscard]] std::size_t nodes() const { return first_move_.size() - 1; }
  [[nodiscard]] bool controller_moves(StateId node) const { return (node < states_) == controller_first_; }
  [[nodiscard]] std::span<const StateId> successors(StateId node) const {
    return {moves_.data() + first_move_[node], moves_.data() + first_move_[node + 1]};
  }
  // In no set order.
  [[nodiscard]] std::span<const StateId> predecessors(StateId node) const { return sources_.into(node); }

 private:
  std::size_t states_;
  bool controller_first_;
  Buffer<std::uint64_t> first_move_;
  Buffer<StateId> moves_;
  ReversedEdges sources_;
};

}  // namespace stcsp::detail
