// Makes one choice: fills the lanes of a level with the values that the lanes of the level before allow.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "step/run/allowed_values.hpp"

namespace stcsp::detail {

// How a brancher uses propagation. That drops only values with no child, so the children stay the same.
struct Propagation {
  // Cuts the range of a lane to what propagation leaves, and returns false if that is nothing. A range with more than
  // `longest_scan` values is propagated on its own, and `longest_scan` grows if that was costly.
  std::function<bool(std::size_t lane, Range& values, std::uint64_t& longest_scan)> cut;
  // Single values are tried in runs of at most this many. A longer range is halved, which may refute either half.
  std::uint64_t longest_scan = ~std::uint64_t{0};
  bool every_lane = false;  // else only those long ranges are propagated
};

template <class T>
class Brancher {
 public:
  Propagation propagation;

  // The level before has just run on `count` lanes.
  void start(std::size_t count) {
    count_ = count;
    next_lane_ = 0;
    values_.ranges.clear();
    next_range_ = 0;
  }

  // Returns how many lanes of `to` it filled, and 0 once all values are out.
  std::size_t fill(const Lanes<T>& lanes, const Choice<Column>& choice, const Level& to) {
    Filling out{lanes[to.parent], lanes[to.low], lanes[to.high], lanes.width};
    while (drain(out)) {
      if (propagation.every_lane) {
        // Going depth first keeps the propagator's bounds useful from one level to the next.
        if (out.size != 0) break;
      } else if (choice.mask && choice.cuts.empty() && choice.cut_nodes.empty()) {
        fill_from_masks(lanes, choice, lanes[*choice.mask], out);
      } else if (!choice.mask && choice.always_single && choice.unions.empty() && choice.nodes.empty()) {
        fill_from_bounds(lanes, choice, out);
      }
      if (next_lane_ == count_) break;
      values_.list(lanes, choice, next_lane_);
      single_ = lanes[choice.single][next_lane_++] != 0;
      next_range_ = 0;
      propagated_ = false;
      longest_scan_ = propagation.longest_scan;
    }
    return out.size;
  }

  // After a first fill() of some lanes: how many lanes it expects to make for each lane of the level before.
  [[nodiscard]] double fan_out(std::size_t filled) const {
    auto made = static_cast<double>(filled);
    for (const Range range : std::span(values_.ranges).subspan(next_range_)) {
      made += single_ ? static_cast<double>(spread(range)) + 1 : 1;
    }
    return made / static_cast<double>(next_lane_);
  }

 private:
  struct Filling {
    T* parents;
    T* lows;
    T* highs;
    std::size_t room;
    std::size_t size = 0;
  };

  // The two common cases skip the list of ranges, for as many lanes as fit whole.
  void fill_from_masks(const Lanes<T>& lanes, const Choice<Column>& choice, const T* masks, Filling& filling) {
    const T* const single = lanes[choice.single];
    const auto base = static_cast<T>(choice.domain.min);
    const std::size_t most = spread(choice.domain) + 1;
    Filling out = filling;
    std::size_t lane = next_lane_;
    for (; lane < count_ && out.size + most <= out.room; ++lane) {
      const bool apart = single[lane] != 0;
      for (auto mask = static_cast<std::uint32_t>(masks[lane]); mask != 0; ++out.size) {
        const int first = std::countr_zero(mask);
        const std::uint32_t rest = apart ? mask & (mask - 1) : mask & (mask + (1U << first));
        out.parents[out.size] = static_cast<T>(lane);
        out.lows[out.size] = base + first;
        out.highs[out.size] = base + static_cast<T>(31 - std::countl_zero(mask ^ rest));
        mask = rest;
      }
    }
    filling = out;
    next_lane_ = lane;
  }

  void fill_from_bounds(const Lanes<T>& lanes, const Choice<Column>& choice, Filling& filling) {
    const T* const live = lanes[choice.bounds.live];
    const T* const lows = lanes[choice.bounds.low];
    const T* const highs = lanes[choice.bounds.high];
    Filling out = filling;
    std::size_t lane = next_lane_;
    for (; lane < count_; ++lane) {
      if (live[lane] == 0 || lows[lane] > highs[lane]) continue;
      const std::uint64_t others = spread({lows[lane], highs[lane]});
      if (others >= out.room - out.size) break;
      const T low = lows[lane];
      for (std::uint64_t step = 0; step <= others; ++step, ++out.size) {
        out.parents[out.size] = static_cast<T>(lane);
        out.lows[out.size] = low + static_cast<T>(step);
      }
    }
    filling = out;
    next_lane_ = lane;
  }

  // Most listed ranges have one value, and need neither propagation nor a loop of their own.
  void drain_points(Filling& filling) {
    const std::span<const Range> ranges = values_.ranges;
    const auto parent = static_cast<T>(next_lane_ - 1);
    Filling out = filling;
    std::size_t at = next_range_;
    for (; at < ranges.size() && out.size < out.room && ranges[at].min == ranges[at].max; ++at, ++out.size) {
      out.parents[out.size] = parent;
      out.lows[out.size] = out.highs[out.size] = static_cast<T>(ranges[at].min);
    }
    filling = out;
    next_range_ = at;
  }

  // Hands out the listed ranges. Returns false if the lanes ran out first.
  bool drain(Filling& out) {
    if (!propagation.every_lane && !propagated_) drain_points(out);
    while (next_range_ < values_.ranges.size()) {
      if (out.size == out.room) return false;
      Range& range = values_.ranges[next_range_];
      if (!propagated_ && (propagation.every_lane || too_long(range))) {
        propagate();
        continue;
      }
      const std::uint64_t others = single_ ? std::min<std::uint64_t>(spread(range), out.room - out.size - 1) : 0;
      for (std::uint64_t step = 0; step <= others; ++step, ++out.size) {
        out.parents[out.size] = static_cast<T>(next_lane_ - 1);
        out.lows[out.size] = static_cast<T>(range.min + static_cast<Value>(step));
        out.highs[out.size] = single_ ? out.lows[out.size] : static_cast<T>(range.max);
      }
      propagated_ = single_ && others < spread(range);
      if (propagated_) {
        range.min += static_cast<Value>(others) + 1;
      } else {
        ++next_range_;
      }
    }
    return true;
  }

  [[nodiscard]] bool too_long(Range range) const { return single_ && spread(range) > longest_scan_; }

  // Drops, halves or accepts the next range.
  void propagate() {
    std::vector<Range>& ranges = values_.ranges;
    std::uint64_t unlimited = ~std::uint64_t{0};
    if (!propagation.cut(next_lane_ - 1, ranges[next_range_], single_ ? longest_scan_ : unlimited)) {
      ++next_range_;
    } else if (const Range range = ranges[next_range_]; too_long(range)) {
      const Value middle = range.min + static_cast<Value>(spread(range) / 2);
      ranges[next_range_].min = middle + 1;
      if (next_range_ == 0) {
        ranges.insert(ranges.begin(), {range.min, middle});
      } else {
        ranges[--next_range_] = {range.min, middle};
      }
    } else {
      propagated_ = true;
    }
  }

  std::size_t count_ = 0;
  std::size_t next_lane_ = 0;
  // Of the lane before `next_lane_`.
  AllowedValues<T> values_;
  std::size_t next_range_ = 0;
  bool single_ = false;
  bool propagated_ = false;  // whether the next range is ready to be handed out
  std::uint64_t longest_scan_ = 0;
};

}  // namespace stcsp::detail
