// From the ranks of a game to a machine that wins it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "automaton/names.hpp"
#include "questions/game/explicit/game_graph.hpp"
#include "questions/game/explicit/ranks.hpp"

namespace stcsp::detail {

// A state of the game, and which of its recurring conditions the player pursues there.
struct Position {
  StateId state = 0;  // kNoState once the controller has left the edges of the graph, and so has lost
  std::size_t aim = 0;
};

// One player's reading of the ranks, which must outlive it.
class Player {
 public:
  static constexpr std::uint64_t kLosing = std::numeric_limits<std::uint64_t>::max();

  Player(const GameGraph& graph, const Ranks& ranks, bool is_controller)
      : ranks_(ranks), conditions_(is_controller ? graph.guarantees : graph.assumptions), controller_(is_controller) {}

  [[nodiscard]] bool is_controller() const { return controller_; }
  [[nodiscard]] std::size_t aims() const { return conditions_.empty() ? 1 : conditions_.size(); }
  // The player wins by always moving to the state of the least rank.
  [[nodiscard]] std::uint64_t rank(StateId state, std::size_t aim) const;
  // The controller also wins by any move to at most this rank: it brings the aim nearer, or nothing is owed.
  [[nodiscard]] std::uint64_t good_enough(Position from) const;
  // Turns from `aim` to the next condition that does not hold in `state`.
  [[nodiscard]] Position arrive(StateId state, std::size_t aim) const;

 private:
  const Ranks& ranks_;
  const std::vector<StateSet>& conditions_;
  bool controller_;
};

struct Strategy {
  AutomatonData machine;            // all its states accept
  std::vector<Position> positions;  // for each of them
};

// The player must win the initial state. Its machine has one answer to each move of the other, except that the
// controller leaves out inputs that break an assumption, wherever some do not. If the game is permissive it has every
// answer that wins, the cheapest first.
Strategy build_strategy(const GameGraph& graph, const Roles& roles, const Game& game, const Player& player,
                        Budget& budget);

}  // namespace stcsp::detail
