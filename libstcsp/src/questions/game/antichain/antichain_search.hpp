// Safety games on antichains, forward and on the fly (Liu and Smolka 1998; Geeraerts, Goossens and Stainer 2014).
//
// If a node is won, so is every node that subsumes it; if it is lost, so is every node that it subsumes. So the search
// keeps only the worst nodes that it hopes to win, and the best that it knows are lost. For a hoped-for node it needs,
// for each input, one move to a node that subsumes a hoped-for one. If there is none, it picks a move and hopes for
// that target too. When a node turns out lost, those that counted on it are looked at again. Once nothing waits, the
// controller can stay for ever among the nodes that subsume the hoped-for ones.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "questions/game/game_question.hpp"
#include "reduce/dominance.hpp"

namespace stcsp::detail {

// The keys of the worst winning nodes, one after another, or none if the start is lost. The step has labels, no goal
// and no guess, and `dominance` must hold for the game.
std::optional<std::vector<std::uint64_t>> find_winning_antichain(const Step& step, const Dominance& dominance,
                                                                 const GameQuestion& question, Budget& budget,
                                                                 Statistics& statistics);

}  // namespace stcsp::detail
