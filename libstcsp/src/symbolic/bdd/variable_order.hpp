// The order of the BDD variables, which decides the size of the diagrams.
#pragma once

#include <cstdint>
#include <vector>

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// The leaves that a step reads and all bits of the state, from the top of the diagrams down.
std::vector<std::uint32_t> order_leaves(const Circuit& circuit, Budget& budget);

}  // namespace stcsp::detail
