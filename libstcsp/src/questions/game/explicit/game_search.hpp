// The graph of a game whose constraints must be broken at the time of their text. Nothing may be pruned from it: a node
// with no way on is still won if an assumption breaks there too.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "questions/game/explicit/game_graph.hpp"
#include "questions/game/system/game_system.hpp"
#include "stcsp/automaton.hpp"
#include "stcsp/limits.hpp"
#include "stcsp/store.hpp"

namespace stcsp::detail {

// `make_system` gives the same strict_game() at each call. The states' numbers depend on the threads, but the order of
// a state's edges does not.
std::unique_ptr<GameGraph> explore_game(const std::function<GameSystem()>& make_system,
                                        const std::vector<Variable>& variables, const Game& game,
                                        const std::optional<StoreType>& store, Statistics& statistics, Budget& budget);

}  // namespace stcsp::detail
