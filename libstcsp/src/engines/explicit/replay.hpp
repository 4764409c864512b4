// Turns the nodes of a path into its letters. A large search keeps neither labels nor the keys of expanded nodes, and
// with a reduction its nodes only stand for real ones. Then the plain step is run along the path once more.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engines/explicit/best_first.hpp"

namespace stcsp::detail {

struct ReplayedPath {
  std::vector<Letter> letters;
  std::vector<std::uint64_t> end;  // the real key that they lead to
};

// `start` and `nodes` are those of the search.
ReplayedPath replay(BestFirstSearch& search, const BestFirstSearch::Node& goal, const Step& step,
                    std::span<const std::uint64_t> start, NodeSet& nodes, Budget& budget);

}  // namespace stcsp::detail
