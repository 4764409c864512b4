/// @file
/// Games on a model: an opponent sets the inputs, a controller sets the other variables, and whichever of a constraint
/// and an assumption is broken first decides the play.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/model.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

namespace detail {
struct CircuitStrategy;
}

/// A strategy as gates and bits of state, which can be small where an automaton would be huge.
/// Copies are cheap, and threads may share one.
class STCSP_API LogicStrategy {
 public:
  /// The bits that it remembers from one step to the next.
  [[nodiscard]] std::size_t state_bits() const;
  /// The size of its logic.
  [[nodiscard]] std::size_t gate_count() const;
  /// The worst winning states that it holds, if the game was solved on an antichain. Otherwise 0.
  [[nodiscard]] std::size_t antichain_size() const;

  /// For the library's own use.
  explicit LogicStrategy(std::shared_ptr<const detail::CircuitStrategy> data);
  /// For the library's own use.
  [[nodiscard]] const detail::CircuitStrategy& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::CircuitStrategy> data_;
};

/// Writes the strategy as a C99 header, with the same interface as for a strategy that is an automaton.
STCSP_API void write_controller(std::ostream& out, const LogicStrategy& strategy,
                                const std::string& name = "controller", const Limits& limits = {});

/// The strategy that a caller of control() needs, if Options::build_automaton is set.
enum class StrategyForm {
  Automaton,  ///< ControlResult::strategy. Only the explicit search makes that.
  Any,        ///< ControlResult::strategy or ControlResult::logic, so that any engine can answer.
  Optional,   ///< ControlResult::strategy if the search for all nodes answers, and else the verdict alone.
};

/// What control() found for a model.
struct ControlResult {
  bool controllable = false;  ///< Whether the controller can win against every stream of inputs.
  /// How it wins, if Options::build_automaton is set. With assumptions, all its states accept, and it may lack an edge
  /// for inputs that break one.
  std::optional<Automaton> strategy;
  /// One for each constraint that reads inputs alone, one for a cost that is ignored, and one if the controller wins
  /// by breaking an assumption. They are the same for every engine.
  std::vector<std::string> warnings{};
  Statistics statistics{};  ///< What the search did.
  /// How it wins, in place of `strategy`, if the BDD engine answered or the game was solved on an antichain.
  std::optional<LogicStrategy> logic{};
};

/// Solves the game, with its recurring goals and assumptions. The result is the same for every thread count,
/// except that with StrategyForm::Any either engine may give the strategy when the two all but tie.
/// The name of an array stands for all its elements. Throws InputError for an input that is no variable, and for a
/// Game::permissive with a goal. Of the moves that it could take, the controller takes one of the model's least cost.
STCSP_API ControlResult control(const Model& model, const Game& game, const Options& options = {},
                                StrategyForm form = StrategyForm::Automaton);

/// How the inputs win a game.
struct Defeat {
  /// The inputs can defeat these together, and no longer once any is dropped. The assumptions and the locals always
  /// count, so it is empty if a local can be driven out of its range. It is also empty for an automaton.
  std::vector<SourceConstraint> constraints{};
  /// A play against a controller that holds out as long as it can. With no loop, each choice that it has at the last
  /// time loses. With one, the loop misses a goal.
  Trace play;
  /// A machine that sets the inputs and defeats every controller. All its states accept.
  Automaton strategy;
};

/// None if the game is controllable. It solves the game once for each set of constraints that it tries.
STCSP_API std::optional<Defeat> explain_defeat(const Model& model, const Game& game, const Options& options = {});

/// The same for an automaton. Throws InputError for one with assumptions.
STCSP_API std::optional<Defeat> explain_defeat(const Automaton& automaton, const Game& game, const Limits& limits = {});

}  // namespace stcsp
