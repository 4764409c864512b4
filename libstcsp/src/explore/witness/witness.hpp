// Single solutions, found without building the automaton.
#pragma once

#include <cstdint>
#include <optional>

#include "explore/node_set.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

struct FoundRun {
  std::optional<Trace> trace;
  std::optional<std::uint64_t> goal_time;
};

// Both take an empty `nodes`, and count their work in `statistics`.
FoundRun find_any_run(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget);
// The step must have aligned untils.
FoundRun find_earliest_run(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget);

}  // namespace stcsp::detail
