// The choices of the player who moves first in a state.
//
// That player picks values for its variables, but all that matters is which edges those values leave open. So a state's
// labels are cut along those variables, and each distinct set of open targets is one choice.
#pragma once

#include <vector>

#include "automaton/box_cutter.hpp"
#include "automaton/list_table.hpp"
#include "automaton/names.hpp"
#include "automaton/queries/natural.hpp"
#include "questions/game/explicit/game_graph.hpp"

namespace stcsp::detail {

class ChoiceFinder {
 public:
  ChoiceFinder(const GameGraph& graph, const Roles& roles, bool controller_first, Budget& budget);

  // Valid until the next call. There are none if the controller loses at once.
  const ListTable<StateId>& of(StateId state);

 private:
  bool find_choices(StateId state);

  const GameGraph& graph_;
  const Roles& roles_;
  bool controller_first_;
  Budget& budget_;
  std::vector<Range> all_inputs_;
  Natural input_count_;
  std::vector<StateId> targets_;
  Boxes inputs_;
  Boxes outputs_;
  BoxCutter cutter_;
  std::vector<StateId> open_;
  ListTable<StateId> choices_;
};

}  // namespace stcsp::detail
