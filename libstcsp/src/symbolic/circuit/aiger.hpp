// A circuit in the binary AIGER format, for hardware model checkers.
#pragma once

#include <iosfwd>
#include <span>

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// Its one output is true at a step that keeps the constraints, as all steps before did, and ends in an accepting state.
void write_circuit_as_aiger(std::ostream& out, const Circuit& circuit, std::span<const Variable> variables,
                            Budget& budget);

}  // namespace stcsp::detail
