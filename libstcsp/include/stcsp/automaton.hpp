/// @file
/// The automaton of all solutions, as an immutable value.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/values.hpp"

namespace stcsp {

namespace detail {
struct AutomatonData;
}

/// The number of a state, from 0.
using StateId = std::uint32_t;

/// A move to `to` on every letter whose values lie in `values`.
struct Edge {
  StateId to = 0;             ///< The target.
  std::vector<Range> values;  ///< A range for each variable, in the order of declaration.
};

/// A game in which an opponent sets some variables and a controller sets the rest.
struct Game {
  std::vector<std::string> inputs;  ///< The names of the opponent's variables.
  bool simultaneous = false;        ///< Whether the controller chooses before it sees the inputs of the same step.
  bool for_inputs = false;          ///< In Automaton::strategy(): the strategy is the opponent's. control() ignores it.
  /// Asks control() for a shield, which allows every move that keeps the game won. The game must have no goal.
  bool permissive = false;

  /// Games are equal when they are spelled the same.
  friend bool operator==(const Game&, const Game&) = default;
};

/// A deterministic Büchi automaton with no dead end: it accepts a stream whose run visits accepting states again and
/// again. Copies are cheap, and threads may share one.
class STCSP_API Automaton {
 public:
  /// An automaton with no variable and no solution.
  Automaton();
  /// An automaton with these variables and no solution.
  explicit Automaton(const std::vector<Variable>& variables);
  /// A copy. Moving copies too, so an automaton is always usable.
  Automaton(const Automaton& other) = default;
  /// Becomes a copy of `other`.
  Automaton& operator=(const Automaton& other) = default;
  ~Automaton() = default;

  /// The variables that it reads.
  [[nodiscard]] const std::vector<Variable>& variables() const;
  /// The first state; none if there is no solution.
  [[nodiscard]] std::optional<StateId> initial() const;
  /// The number of states.
  [[nodiscard]] std::size_t state_count() const;
  /// The number of edges.
  [[nodiscard]] std::size_t edge_count() const;
  /// Whether a run that visits this state again and again is a solution. Throws InputError for no such state.
  [[nodiscard]] bool accepting(StateId state) const;
  /// The edges of a state; no two overlap. Throws InputError for no such state.
  [[nodiscard]] std::vector<Edge> edges(StateId state) const;
  /// The state after reading `letter`; none if no solution goes on so. Throws InputError for no such state.
  [[nodiscard]] std::optional<StateId> after(StateId state, const Letter& letter) const;
  /// The game that this automaton is a strategy for, if it came from control().
  [[nodiscard]] const std::optional<Game>& strategy() const;
  /// Whether its model has a recurring goal. If not, it is weak: the states of a cycle are all accepting or all not.
  [[nodiscard]] bool has_recurring_goals() const;
  /// Whether its model has an assumption. It cannot tell those from constraints, so control() needs the model.
  [[nodiscard]] bool has_assumptions() const;

  /// For the library's own use.
  explicit Automaton(std::shared_ptr<const detail::AutomatonData> data);
  /// For the library's own use.
  [[nodiscard]] const detail::AutomatonData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::AutomatonData> data_;
};

}  // namespace stcsp
