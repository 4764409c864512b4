#include "step/propagate/hall_intervals.hpp"

#include <algorithm>
#include <numeric>

namespace stcsp::detail {

bool HallIntervals::narrow(std::span<Range> members) {
  for (int side = 0; side < 2; ++side) {
    if (!raise_lower_bounds(members)) return false;
    for (Range& member : members) member = {-member.max, -member.min};
  }
  return true;
}

bool HallIntervals::raise_lower_bounds(std::span<Range> members) {
  order_.resize(members.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {}, [&](std::uint32_t place) { return members[place].max; });
  taken_.clear();
  full_.clear();
  for (const std::uint32_t place : order_) {
    Range& member = members[place];
    const Range run = take(member.min);
    if (run.max > member.max) return false;
    const auto full = std::ranges::lower_bound(full_, member.min, {}, &Range::max);
    if (full != full_.end() && full->min <= member.min) member.min = full->max + 1;
    if (run.max < member.max) continue;
    while (!full_.empty() && full_.back().min >= run.min) full_.pop_back();
    full_.push_back(run);
  }
  return true;
}

Range HallIntervals::take(Value low) {
  auto run = std::ranges::lower_bound(taken_, low - 1, {}, &Range::max);
  if (run != taken_.end() && run->min <= low) {
    ++run->max;
  } else {
    run = taken_.insert(run, {low, low});
  }
  if (const auto next = run + 1; next != taken_.end() && next->min == run->max + 1) {
    run->max = next->max;
    taken_.erase(next);
  }
  return *run;
}

}  // namespace stcsp::detail
