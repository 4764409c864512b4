// Who wins a game, and whether the win owes anything to a broken assumption.
//
// An engine only says whether the controller wins under given rules. The rules speak of plays, not of the engine's
// states or its strategy, so the outcome, and with it the warnings, are the same for every engine.
#pragma once

#include <cstdint>

namespace stcsp::detail {

// What the controller may do to the assumptions.
enum class Licence : std::uint8_t {
  // It must keep the play away from where no letter keeps the assumptions, and from where it could keep an assumed
  // goal from being met.
  None,
  Block,  // It may go there.
  Break,  // It may also choose values that break an assumption. This is the game as the language defines it.
};

enum class GameOutcome : std::uint8_t {
  Lost,
  Won,               // with no licence
  SomePlaysVacuous,  // only with one
  AllPlaysVacuous,   // and the controller can make an assumption fail whatever the inputs do
};

class GameSolver {
 public:
  GameSolver() = default;
  GameSolver(const GameSolver&) = delete;
  GameSolver& operator=(const GameSolver&) = delete;
  virtual ~GameSolver() = default;

  // A strategy is made from the last call that returned true.
  virtual bool wins(Licence licence) = 0;
  // After wins(Licence::None): false if no licence would have made a difference.
  [[nodiscard]] virtual bool licence_matters() const = 0;
  // After a win with Licence::Break: whether it can make some assumption fail in every play.
  virtual bool defeats_assumptions() = 0;
};

// With `for_strategy`, it leaves the solver at the least licence that wins.
inline GameOutcome find_outcome(GameSolver& solver, bool for_strategy) {
  if (solver.wins(Licence::None)) return GameOutcome::Won;
  if (!solver.licence_matters() || !solver.wins(Licence::Break)) return GameOutcome::Lost;
  const bool always = solver.defeats_assumptions();
  if (for_strategy && !solver.wins(Licence::Block)) solver.wins(Licence::Break);
  return always ? GameOutcome::AllPlaysVacuous : GameOutcome::SomePlaysVacuous;
}

}  // namespace stcsp::detail
