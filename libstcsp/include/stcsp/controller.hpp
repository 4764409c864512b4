/// @file
/// Runs a strategy, one step at a time.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "stcsp/control.hpp"

namespace stcsp {

namespace detail {
struct ControllerData;
}

/// What a shield did with a proposed move.
enum class Shielded {
  Refused,   ///< An input is outside its range or breaks an assumption, so nothing changed.
  Kept,      ///< It took the step with that move.
  Replaced,  ///< It took the step with a move of its own.
};

/// A strategy of any engine, and the state of one play. A step allocates nothing.
/// A copy shares the strategy and goes on with the play on its own, so each thread can have one.
class STCSP_API Controller {
 public:
  /// Throws InputError if the automaton is no strategy. For a strategy of the inputs, the roles are swapped.
  explicit Controller(const Automaton& strategy, const Limits& limits = {});
  /// Runs a strategy that is logic.
  explicit Controller(const LogicStrategy& strategy);
  /// Runs whichever strategy the result has. Throws InputError if it has none.
  explicit Controller(const ControlResult& result, const Limits& limits = {});

  /// The variables that a step reads, in the order of declaration.
  [[nodiscard]] const std::vector<Variable>& inputs() const;
  /// The variables that a step sets, in the order of declaration.
  [[nodiscard]] const std::vector<Variable>& outputs() const;

  /// Takes a step and returns true. If an input is outside its range or breaks an assumption, it changes nothing and
  /// returns false. Throws InputError unless each span has a value for each of its variables.
  [[nodiscard]] bool step(std::span<const Value> input_values, std::span<Value> output_values);
  /// In a simultaneous game, the outputs of the coming step. Throws InputError in any other, or as step() does.
  void choose(std::span<Value> output_values);
  /// Whether its game was Game::permissive.
  [[nodiscard]] bool is_shield() const;
  /// Whether the game is still won after this move. It takes no step, and a simultaneous game does not read the inputs.
  /// Throws InputError if this is no shield, or as step() does.
  [[nodiscard]] bool allows(std::span<const Value> input_values, std::span<const Value> output_values);
  /// Takes a step with the move that `output_values` proposes if that is allowed, and else as step() does.
  [[nodiscard]] Shielded shield(std::span<const Value> input_values, std::span<Value> output_values);
  /// Whether every `until` is met, and all recurring goals once more. With assumptions it is always true.
  [[nodiscard]] bool accepting() const;
  /// Goes back to time 0.
  void reset();

 private:
  std::shared_ptr<const detail::ControllerData> data_;
  StateId state_ = 0;
  std::vector<std::uint8_t> memory_;
  std::vector<Value> chosen_;
};

}  // namespace stcsp
