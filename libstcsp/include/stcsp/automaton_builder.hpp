/// @file
/// Automata that a host makes itself.
#pragma once

#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"

namespace stcsp {

/// Collects states and edges in any order. A stream is accepted if its run visits accepting states again and again.
class STCSP_API AutomatonBuilder {
 public:
  /// An automaton over these variables, with no state yet.
  explicit AutomatonBuilder(std::vector<Variable> variables);

  /// Adds a state, and returns its number. The first is the initial state.
  StateId add_state(bool accepting);
  /// Adds an edge. Throws InputError if there is no state `from`.
  void add_edge(StateId from, Edge edge);

  /// The automaton, checked as a file is when it is read. Throws InputError, which names the state or variable, unless
  /// the variables have distinct names, each edge has a range within the declared one for each of them, no two edges of
  /// a state overlap, and each state is reachable and leads to an accepting cycle.
  [[nodiscard]] Automaton build(const Limits& limits = {}) const;

  /// Drops the states that cannot be reached or lead to no accepting cycle, such as a rejecting sink, with their edges.
  /// The others keep their order, and are numbered anew. Throws InputError for an edge that build() would refuse.
  void trim(const Limits& limits = {});

 private:
  struct State {
    bool accepting = false;
    std::vector<Edge> edges;
  };

  [[nodiscard]] detail::AutomatonData collect(const Limits& limits) const;

  std::vector<Variable> variables_;
  std::vector<State> states_;
};

}  // namespace stcsp
