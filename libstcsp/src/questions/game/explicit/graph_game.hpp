// Solves a game on a graph, for either player.
#pragma once

#include <optional>

#include "questions/game/explicit/game_graph.hpp"
#include "questions/game/outcome.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

struct ControllerWin {
  GameOutcome outcome = GameOutcome::Lost;
  std::optional<AutomatonData> strategy{};  // if it was asked for, and the game is won
};

// With `accepts_at_guarantee` the strategy accepts where the first guarantee holds, and else in all its states.
ControllerWin find_controller(const GameGraph& graph, const Game& game, bool with_strategy, bool accepts_at_guarantee,
                              Budget& budget);

// The same for an automaton, whose accepting states the strategy keeps. One with assumptions must be a strategy.
ControllerWin find_controller(const AutomatonData& automaton, const Game& game, bool with_strategy, Budget& budget);

struct SettledStrategy {
  Game game;  // for a strategy of the inputs, with the roles swapped
  AutomatonData moves;
};

// A saved strategy may have been edited, or leave a choice open. Playing its game on it again settles both.
// A shield keeps its choices.
// Throws InputError if it is no strategy.
SettledStrategy settle_strategy(const AutomatonData& strategy, Budget& budget);

// Throws InputError for an automaton with assumptions, on which no game can be played.
void refuse_assumptions(const AutomatonData& automaton);

struct OpponentWin {
  AutomatonData strategy;
  Trace play;  // against a controller that holds out as long as it can
};

// None if the controller wins.
std::optional<OpponentWin> find_opponent(const GameGraph& graph, const Game& game, Budget& budget);
std::optional<OpponentWin> find_opponent(const AutomatonData& automaton, const Game& game, Budget& budget);

}  // namespace stcsp::detail
