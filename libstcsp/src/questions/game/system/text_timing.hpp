// The last time that the text of an expression reads. It is taken from the model, since simplified terms read less.
#pragma once

#include <algorithm>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// As a function of the time t at which the expression is read. For `next x fby y @ 5` it is 1 at t = 0, and then 5.
// To read nothing is like reading time 0.
struct LastRead {
  static constexpr Value kNoOffset = -(Value{1} << 61);

  std::vector<Value> early;  // for the first times, which an `fby` may set apart
  Value offset = kNoOffset;  // for the others, t plus this,
  Value fixed = 0;           // or this if it is later

  [[nodiscard]] Value steady(Value t) const { return std::max(t + offset, fixed); }
  [[nodiscard]] Value at(Value t) const {
    return t < std::ssize(early) ? early[static_cast<std::size_t>(t)] : steady(t);
  }
};

LastRead later_of(const LastRead& one, const LastRead& other);

// When the instance of a constraint for time t is checked.
inline Value due_time(const LastRead& read, Value t) { return std::max(t, read.at(t)); }

// From the time `from` on, the instance for t is due at t + delay.
struct SteadyTiming {
  Value from = 0;
  Value delay = 0;
};

SteadyTiming steady_timing(const LastRead& read);

// For each node of the model.
std::vector<LastRead> find_last_reads(const ModelData& model, Budget& budget);

}  // namespace stcsp::detail
