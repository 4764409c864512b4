// Makes one choice: fills the lanes of a level with the values that the lanes of the level before allow.
#pragma once

#include <algorithm>
#include <bit>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "normalise/terms/literal.hpp"
#include "step/run/lanes.hpp"

namespace stcsp::detail {

template <class T>
class Brancher {
 public:
  // The level before has just run on `count` lanes.
  void start(std::size_t count) {
    count_ = count;
    next_lane_ = 0;
    ranges_.clear();
    next_range_ = 0;
  }

  // Returns how many lanes of `to` it filled, and 0 once all values are out.
  std::size_t fill(const Lanes<T>& lanes, const Choice<Column>& choice, const Level& to) {
    Filling out{lanes[to.parent], lanes[to.low], lanes[to.high], lanes.width};
    while (true) {
      if (!drain(out)) break;
      if (choice.mask && choice.cuts.empty()) {
        fill_from_masks(lanes, choice, lanes[*choice.mask], out);
      } else if (!choice.mask && choice.always_single && choice.unions.empty() && choice.nodes.empty()) {
        fill_from_bounds(lanes, choice, out);
      }
      if (next_lane_ == count_) break;
      list_ranges(lanes, choice, next_lane_++);
    }
    return out.size;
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

  // Hands out the listed ranges. Returns false if the lanes ran out first.
  bool drain(Filling& out) {
    for (; next_range_ < ranges_.size(); ++out.size) {
      if (out.size == out.room) return false;
      Range& range = ranges_[next_range_];
      const Value high = single_ ? range.min : range.max;
      out.parents[out.size] = static_cast<T>(next_lane_ - 1);
      out.lows[out.size] = static_cast<T>(range.min);
      out.highs[out.size] = static_cast<T>(high);
      if (high == range.max) {
        ++next_range_;
      } else {
        ++range.min;
      }
    }
    return true;
  }

  void list_ranges(const Lanes<T>& lanes, const Choice<Column>& choice, std::size_t lane) {
    ranges_.clear();
    next_range_ = 0;
    single_ = lanes[choice.single][lane] != 0;
    if (choice.mask) {
      for (auto mask = static_cast<std::uint32_t>(lanes[*choice.mask][lane]); mask != 0; mask &= mask - 1) {
        const Value value = choice.domain.min + std::countr_zero(mask);
        append(ranges_, {value, value});
      }
    } else {
      add_span(lanes, choice.bounds, lane, ranges_);
    }
    for (const auto& [trie, node] : choice.nodes) {
      if (ranges_.empty()) return;
      keep_only(lanes.program->tries[trie].arcs_of(static_cast<Trie::Node>(lanes[node][lane])), &Trie::Arc::values);
    }
    for (const std::vector<Span<Column>>& spans : choice.unions) {
      if (ranges_.empty()) return;
      allowed_.clear();
      for (const Span<Column>& span : spans) add_span(lanes, span, lane, allowed_);
      std::ranges::sort(allowed_, {}, &Range::min);
      keep_only(allowed_, std::identity{});
    }
    if (!single_ && lanes[choice.cut][lane] != 0) cut_ranges(lanes, choice, lane);
  }

  static void add_span(const Lanes<T>& lanes, const Span<Column>& span, std::size_t lane, std::vector<Range>& ranges) {
    const Range range{lanes[span.low][lane], lanes[span.high][lane]};
    if (lanes[span.live][lane] != 0 && range.min <= range.max) ranges.push_back(range);
  }

  // Joins `range` to the last one if they touch; it starts no earlier.
  static void append(std::vector<Range>& ranges, Range range) {
    if (!ranges.empty() && (range.min <= ranges.back().max || range.min - 1 == ranges.back().max)) {
      ranges.back().max = std::max(ranges.back().max, range.max);
    } else {
      ranges.push_back(range);
    }
  }

  // `allowed` is sorted by least value, and may overlap.
  template <class List, class Values>
  void keep_only(const List& allowed, Values values) {
    scratch_.clear();
    auto own = ranges_.begin();
    for (const auto& item : allowed) {
      const Range other = std::invoke(values, item);
      for (; own != ranges_.end() && own->min <= other.max; ++own) {
        if (own->max >= other.min) append(scratch_, overlap(*own, other));
        if (own->max > other.max) break;
      }
      if (own == ranges_.end()) break;
    }
    ranges_.swap(scratch_);
  }

  void cut_ranges(const Lanes<T>& lanes, const Choice<Column>& choice, std::size_t lane) {
    cuts_.clear();
    for (const Column cut : choice.cuts) cuts_.push_back(lanes[cut][lane]);
    std::ranges::sort(cuts_);
    scratch_.clear();
    auto cut = cuts_.begin();
    for (Range range : ranges_) {
      for (; cut != cuts_.end() && *cut <= range.max; ++cut) {
        if (*cut <= range.min) continue;
        scratch_.push_back({range.min, *cut - 1});
        range.min = *cut;
      }
      scratch_.push_back(range);
    }
    ranges_.swap(scratch_);
  }

  std::size_t count_ = 0;
  std::size_t next_lane_ = 0;
  std::vector<Range> ranges_;  // of the lane before `next_lane_`
  std::size_t next_range_ = 0;
  bool single_ = false;
  std::vector<Range> allowed_;
  std::vector<Range> scratch_;
  std::vector<Value> cuts_;
};

}  // namespace stcsp::detail
