// Who wins where in an arena, and how close each node is to its winner's next aim.
#pragma once

#include <vector>

#include "questions/game/explicit/arena.hpp"

namespace stcsp::detail {

// A player wins by always moving to a node of the least rank, and by turning to its next condition whenever the present
// one holds. Each array has an entry for each node. The ranks follow from the arena alone, whatever the threads did.
struct Ranks {
  // 0 where the controller wins. Elsewhere the opponent can keep it from rising.
  Buffer<StateId> lost;
  // For each guarantee: from 1 where the controller wins, and 0 elsewhere.
  std::vector<Buffer<StateId>> to_guarantee;
  // For each assumption, among the nodes with the same `lost`.
  std::vector<Buffer<StateId>> to_assumption;
};

struct RankOptions {
  bool may_break_assumptions = false;  // whether GameGraph::controller_broke is won
  bool for_opponent = false;           // fills in `to_assumption`
  bool ends_once_start_is_lost = false;
  StateSet forbidden{};       // if not empty, states that count as lost
  StateSet only_guarantee{};  // if not empty, it takes the place of the graph's
};

Ranks rank_nodes(const Arena& arena, const GameGraph& graph, RankOptions options, Budget& budget);

}  // namespace stcsp::detail
