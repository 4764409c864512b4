// Turns "some finite run fails" into "there is a solution", which every engine answers.
//
// One more register owes an `until` that a failure meets. From then on no constraint counts and no register changes,
// so a path to a failure goes on for ever, and the earliest goal time is that of the shortest one.
#pragma once

#include <optional>

#include "questions/game/system/game_system.hpp"

namespace stcsp::detail {

// A letter that breaks one of the assumptions meets the goal. With `deadlock`, so does any letter at a node after
// time 0 that allows none. None if that needs too many cases of the inputs.
std::optional<TransitionSystem> stop_at_failure(GameSystem game, bool deadlock, Budget& budget);

}  // namespace stcsp::detail
