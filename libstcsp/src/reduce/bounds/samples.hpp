// Nodes to try bounds on, for a search that has none to offer.
#pragma once

#include <cstdint>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

// The keys of a few hundred nodes, from a narrow breadth-first search that keeps children at random. It takes about
// `effort` nanoseconds.
std::vector<std::uint64_t> sample_nodes(const Step& step, std::uint64_t effort, Budget& budget);

}  // namespace stcsp::detail
