// Turns the rules of a solved game into logic that needs no BDD manager.
#pragma once

#include <optional>
#include <vector>

#include "questions/game/bdd/game_step.hpp"
#include "questions/game/controller/game_circuit.hpp"

namespace stcsp::detail {

// The controller's choices in the first step, and then those for each recurring guarantee, which it pursues in turn.
// With no guarantee there are two entries.
using Choices = std::vector<Bdd>;

// The strategy takes one of `taken`. A shield also lets through those that are `allowed`.
StrategyLogic build_strategy(GameBoard& board, const Choices& taken, const std::optional<Choices>& allowed,
                             Budget& budget);

}  // namespace stcsp::detail
