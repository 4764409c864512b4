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
#include <vector>

#include "normalise/transition_system.hpp"

namespace stcsp::detail {

struct GameSystem {
  // Nothing is guessed, and an input after the declared variables is the controller's. A register's next value is
  // within its range wherever the constraints hold. The flags of the registers mean nothing here.
  TransitionSystem system;
  std::vector<Term> assumptions;  // they read the declared variables and the registers
  // These read registers only. An `until` is among them, as "it is no longer owed".
  std::vector<Term> recurring_assumptions;
  std::vector<Term> recurring_guarantees;
};

// A constraint is false exactly at the last time that its text reads. The inputs are the declared variables alone, and
// each recurring condition says that one register is 0.
GameSystem strict_game(const ModelData& model, const PassSelection& passes, Budget& budget);

// The strict game of a model with assumptions. With none, the time of a break decides nothing, and the system is that
// of normalise(). `options.constraints` must be unset.
GameSystem normalise_game(const ModelData& model, const NormaliseOptions& options, Budget& budget);

}  // namespace stcsp::detail
