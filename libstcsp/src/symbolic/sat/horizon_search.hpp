// Single solutions by SAT over a growing horizon.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "automaton/found_run.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// The explicit search for a run from the node with these registers; none if it needs more than that many edges.
using NodeSearch = std::function<std::optional<FoundRun>(std::span<const Value> registers, std::uint64_t edges)>;

struct HorizonOptions {
  NodeSearch continuation;
  // A horizon proves that there is no solution only if every run dies. For the rest, ask the continuation from the
  // initial node now and then; without this the search may never end, so another engine must run beside it.
  bool prove_unsatisfiable = false;
};

// With a goal lag, the run has the earliest goal time.
FoundRun find_run_by_sat(const Circuit& circuit, const HorizonOptions& options, Budget& budget);

}  // namespace stcsp::detail
