// A model as a game. A step of a play goes like this, once both players have set their inputs:
//
//   if one of `assumptions` is false, the controller has won;
//   else if one of `system.constraints` is false, it has lost;
//   else the registers take their next values.
//
// The controller wins an endless play if some recurring assumption is true only finitely often, or if every recurring
// guarantee is true again and again. That is the strict reading of GR(1).
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "normalise/transition_system.hpp"
#include "questions/game/game_question.hpp"

namespace stcsp::detail {

struct GameSystem {
  // Nothing is guessed, and an input after the declared variables is the controller's. A register's next value is
  // within its range wherever the constraints hold.
  TransitionSystem system;
  std::vector<Term> assumptions;  // they read the declared variables and the registers
  // These read registers only. An `until` is among them, as "it is no longer owed".
  std::vector<Term> recurring_assumptions;
  std::vector<Term> recurring_guarantees;
  std::optional<Term> cost{};  // of a step; it reads the declared variables and the registers
};

// A constraint is false exactly at the last time that its text reads. The inputs are the declared variables alone, and
// each recurring condition says that some registers are 0. No register has a flag, so every node is accepting.
GameSystem strict_game(const ModelData& model, const PassSelection& passes, Budget& budget, bool with_cost = false);

// For a strict game with no assumption: makes its goals one guarantee, which holds in the accepting nodes.
void merge_goals(GameSystem& game);

// The game for an engine that turns it into gates. It calls the host only where the model's author does.
GameSystem game_for_gates(const GameQuestion& question, Budget& budget);

// Whether the model has a cost that the present fixes, so that a controller can prefer a move by it.
bool has_usable_cost(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
