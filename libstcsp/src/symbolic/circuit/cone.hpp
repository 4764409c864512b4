// The part of a circuit that decides whether there is a solution.
#pragma once

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// Keeps the bits of the state that the constraints and the goals depend on, at once or later, and only the gates that
// those need. The result has no words, letters or moves. It has all the inputs, so its runs are runs of `circuit`.
Circuit cut_to_cone(const Circuit& circuit, Budget& budget);

}  // namespace stcsp::detail
