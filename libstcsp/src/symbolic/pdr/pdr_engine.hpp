// Proves that there is no solution, or finds one, by reachability in the reduced circuit.
#pragma once

#include "symbolic/sat/horizon_search.hpp"
#include "symbolic/sat/work_meter.hpp"

namespace stcsp::detail {

// Some solution, whose goal time need not be the earliest. The circuit must be built for proofs, and both it and
// `options` must charge their work to `meter`.
FoundRun find_any_run_by_pdr(const Circuit& circuit, const HorizonOptions& options, WorkMeter& meter);

}  // namespace stcsp::detail
