// Whether a run of a circuit can make one bit of its state true, by property-directed reachability and k-induction.
#pragma once

#include <optional>
#include <vector>

#include "symbolic/pdr/frames.hpp"
#include "symbolic/sat/work_meter.hpp"

namespace stcsp::detail {

// The inputs of each step of a run that ends with `target` true. It need not be the shortest. None if that is proved
// impossible. `target` is a bit of the state, plain or negated, and the circuit is from reduce_circuit().
std::optional<std::vector<InputBits>> reach(const Circuit& circuit, Wire target, WorkMeter& meter);

// Whether the states outside `cubes` hold the start, have no step that leaves them, and never have `target` true.
// It asks fresh solvers, whose clauses come straight from the gates.
bool is_safe_invariant(const Circuit& circuit, const std::vector<Cube>& cubes, Wire target, Budget& budget);

}  // namespace stcsp::detail
