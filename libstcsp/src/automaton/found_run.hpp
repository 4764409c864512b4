// One solution, as an engine hands it over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "stcsp/values.hpp"

namespace stcsp::detail {

struct FoundRun {
  std::optional<Trace> trace;
  std::optional<std::uint64_t> goal_time;
};

// Cuts a loop that repeats itself to one round, and moves its start back over rows that it repeats, as far as row
// `earliest`.
void shorten_stem(Trace& trace, std::size_t earliest);

}  // namespace stcsp::detail
