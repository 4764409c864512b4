// What the BDD engine answers.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "automaton/found_run.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// With a goal lag, the run has the earliest goal time. The circuit must have its moves.
FoundRun find_run_by_bdd(const Circuit& circuit, Budget& budget);

// In decimal, how many combinations these distinct inputs take at any time of any solution. The circuit must have its
// moves.
std::string count_values_by_bdd(const Circuit& circuit, std::span<const std::size_t> inputs, Budget& budget);

}  // namespace stcsp::detail
