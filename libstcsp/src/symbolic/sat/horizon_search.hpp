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
  // Whether no other engine runs beside this one. A horizon proves that there is no solution only if every run dies,
  // so for the rest a search that is alone asks the continuation from the initial node now and then.
  bool alone = false;
  // If not, a trace may have no loop: induction has then shown that it can go on for ever.
  bool needs_loop = true;
};

// The circuit must be built for proofs. With a goal lag, the run has the earliest goal time.
FoundRun find_run_by_sat(const Circuit& circuit, const HorizonOptions& options, Budget& budget);

// The rest of a solution from a state after the first step. Tries ever harder until it knows whether there is one.
FoundRun continue_run(const Circuit& circuit, const StateBits& state, const HorizonOptions& options, Budget& budget);

}  // namespace stcsp::detail
