// The times that the text of an expression reads. It is taken from the model, since simplified terms read less.
#pragma once

#include <algorithm>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// The last time read is a function of the time t at which the expression is read. For `next x fby y @ 5` it is 1 at
// t = 0, and then 5. To read nothing is like reading time 0.
struct TimesRead {
  static constexpr Value kNoOffset = -(Value{1} << 61);

  std::vector<Value> early{};  // for the first times, which an `fby` may set apart
  Value offset = kNoOffset;    // for the others, t plus this,
  Value anchor = 0;            // or this if it is later
  Value fixed = 0;             // the last time that it reads, at any t, through `first`, `@` or the head of an `fby`
  Value back = 0;              // how deep its `fby`s nest, which bounds the steps that it looks back

  [[nodiscard]] Value steady(Value t) const { return std::max(t + offset, anchor); }
  [[nodiscard]] Value at(Value t) const {
    return t < std::ssize(early) ? early[static_cast<std::size_t>(t)] : steady(t);
  }
  // The most steps that it ever reads past t, or 0.
  [[nodiscard]] Value lead() const;
  // By how many steps a check must trail the time that it speaks of.
  [[nodiscard]] Value delay() const { return std::max(offset, fixed); }
};

TimesRead later_of(const TimesRead& one, const TimesRead& other);

// When the instance of a constraint for time t is checked.
inline Value due_time(const TimesRead& read, Value t) { return std::max(t, read.at(t)); }

// From the time `from` on, the instance for t is due at t + delay.
struct SteadyTiming {
  Value from = 0;
  Value delay = 0;
};

SteadyTiming steady_timing(const TimesRead& read);

// Extends `known`, which has those of the first nodes, to all nodes.
void extend_times_read(const ModelData& model, std::vector<TimesRead>& known, Budget* budget);

inline std::vector<TimesRead> find_times_read(const ModelData& model, Budget& budget) {
  std::vector<TimesRead> all;
  extend_times_read(model, all, &budget);
  return all;
}

}  // namespace stcsp::detail
