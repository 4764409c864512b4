// How far into the future each expression reads.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Bounds on the times at which an expression reads its streams. Either is far below 0 if there is no such time.
struct TimesRead {
  static constexpr Value kNone = std::numeric_limits<Value>::min() / 2;

  Value offset = kNone;  // from the present
  Value fixed = kNone;   // through `first`, `@`, or the head of an `fby`
  Value lead = kNone;    // from the present, through either; `0 fby x @ 1` has none, as it waits for that time

  [[nodiscard]] bool reads_offsets() const { return offset > kNone / 2; }
  // By how many steps a check must trail the time that it speaks of.
  [[nodiscard]] Value delay() const { return std::max({Value{0}, offset, fixed}); }
};

// `known` has those of the earlier nodes.
TimesRead times_read_of(const ModelData& model, ExprId id, const std::vector<TimesRead>& known);
// For each node.
std::vector<TimesRead> find_times_read(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
