// The search beyond the times at which a query says something, where only the model's own cost is left.
#pragma once

#include <cstdint>
#include <vector>

#include "questions/reuse/best_path.hpp"

namespace stcsp::detail::reuse {

// For each phase and node, the best path to it. An entry counts only if that path leads there, so the table can go from
// one call to the next without being cleared.
using PathsByNode = std::vector<std::vector<std::uint32_t>>;

// Offers `best` the best whole path that goes on from one of `starts`. Throws InputError if the cost is unbounded.
void search_open_end(const std::vector<std::uint32_t>& starts, PathTree& tree, PathsByNode& table,
                     const PathRules& rules, const QueryCall& call, BestPath& best);

}  // namespace stcsp::detail::reuse
