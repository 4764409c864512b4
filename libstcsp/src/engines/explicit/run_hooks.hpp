// What plan() adds to a question about a run.
#pragma once

#include <functional>
#include <optional>

#include "automaton/found_run.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

// The cost of an edge is the value of the last declared input.
struct Pricing {
  bool last_cost_counts = true;  // that of the edge on which the last goal is seen
  bool may_be_negative = false;
};

inline constexpr const char* kCostOverflows = "the cost of the best plan does not fit in 64 signed bits";

// Of the last values of the letters from time `begin` to before `end`. Throws InputError if it overflows.
Value sum_of_costs(const Trace& trace, std::uint64_t begin, std::uint64_t end);

struct RunHooks {
  std::optional<Pricing> pricing{};
  // As Options::bound, but for the cost that is minimised. With a cost it gets that too, as a last value.
  HostBound bound{};
  // These hear of each better run, and of each rise of the cost, or else the goal time, that no run can beat.
  std::function<void(const FoundRun&)> better_run{};
  std::function<void(Value)> proved{};
};

}  // namespace stcsp::detail
