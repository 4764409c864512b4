/// @file
/// Games on a model: an opponent sets the inputs, a controller sets the other variables, and whichever of a constraint
/// and an assumption is broken first decides the play.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/model.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

/// What control() found for a model.
struct ControlResult {
  bool controllable = false;  ///< Whether the controller can win against every stream of inputs.
  /// How it wins, if Options::build_automaton is set. With assumptions, all its states accept, and it may lack an edge
  /// for inputs that break one.
  std::optional<Automaton> strategy;
  /// One for each constraint that reads inputs alone, and one if the controller wins by breaking an assumption.
  std::vector<std::string> warnings;
  Statistics statistics;  ///< What the search did.
};

/// Solves the game, with its recurring goals and assumptions. The result is the same for every thread count.
/// The name of an array stands for all its elements. Throws InputError for an input that is no variable.
STCSP_API ControlResult control(const Model& model, const Game& game, const Options& options = {});

}  // namespace stcsp
