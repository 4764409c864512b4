// One step of a game on diagrams. It composes a set with the next-state functions, so it needs no relation and no
// primed variables, and the order is free to change by sifting.
#pragma once

#include <cstdint>
#include <vector>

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

  // Whether the controller's choice can decide if an assumption holds.
  [[nodiscard]] bool can_break_assumption() const { return breakable_ != broken_; }
  // Until this is called, it may count only on a broken assumption that none of its choices would keep.
  void allow_breaking() { breakable_ = broken_; }

  // The states from which the controller can force the play into `target`.
  Bdd forces(const Bdd& target);
  // Its choices that do so, over the state and the inputs that it sees.
  Bdd choices_into(const Bdd& target);

 private:
  Bdd before(const Bdd& target);

  GameBoard& board_;
  BddManager& bdds_;
  const StepLogic& logic_;
  Bdd our_domain_;
  Bdd their_domain_;
  Bdd broken_;
  Bdd breakable_;
  Bdd allowed_;
  std::vector<Bdd> next_;  // by variable, made when first needed
};

// Where the state is in `states` and no earlier rule applies, go to `target`.
struct MoveRule {
  Bdd states;
  Bdd target;
};

}  // namespace stcsp::detail
