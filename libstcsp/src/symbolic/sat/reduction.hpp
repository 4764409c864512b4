// Makes a circuit smaller before a proof.
#pragma once

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// The circuit cut to its cone, with the bits and gates merged that are equal or constant in every reachable state.
// It has the same runs over the same inputs. Only the invariants that are proved remain.
Circuit reduce_circuit(const Circuit& circuit, Budget& budget);

}  // namespace stcsp::detail
