// One step of a game on diagrams. It composes a set with the next-state functions, so it needs no relation and no
// primed variables, and the order is free to change by sifting.
#pragma once

#include <cstdint>
#include <vector>

#include "questions/game/outcome.hpp"
#include "symbolic/bdd/gate_diagrams.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// What the first and the later step share.
struct GameBoard {
  GameBoard(const Circuit& played, const GameTerms& game, Budget& budget);

  const Circuit& circuit;
  bool simultaneous;
  std::vector<bool> opposed;             // for each input
  std::vector<std::uint32_t> leaves;     // for each variable
  std::vector<std::uint32_t> variables;  // for each leaf
  std::vector<std::uint32_t> chosen;     // the controller's variables
  BddManager bdds;
  GateDiagrams diagrams;
  Bdd ours;  // the variables of each player
  Bdd theirs;
};

class GameStep {
 public:
  GameStep(GameBoard& board, const StepLogic& logic);

  // Whether there is anything that Licence::None rules out in one step.
  [[nodiscard]] bool licence_matters() const { return !dead_end_.is_false() || by_inputs_ != broken_; }
  void set_licence(Licence licence);

  // The states from which the controller can force the play into `target`.
  Bdd forces(const Bdd& target);
  // Its choices that do so, over the state and the inputs that it sees.
  Bdd choices_into(const Bdd& target);
  // Of `choices`, those of the least cost. In a simultaneous game that is the worst cost over the inputs.
  Bdd cheapest(Bdd choices, const Wires& cost);

 private:
  Bdd before(const Bdd& target);

  GameBoard& board_;
  BddManager& bdds_;
  const StepLogic& logic_;
  Bdd our_domain_;
  Bdd their_domain_;
  Bdd broken_;     // the letters that break an assumption
  Bdd by_inputs_;  // those of them for which the inputs are to blame, as in explicit/broken_letters.hpp
  Bdd dead_end_;   // the states in which all do
  Bdd breakable_;  // those on which the controller may count
  Bdd allowed_;
  std::vector<Bdd> next_;  // by variable, made when first needed
};

// Where the state is in `states` and no earlier rule applies, go to `target`.
struct MoveRule {
  Bdd states;
  Bdd target;
};

}  // namespace stcsp::detail
