// The values that a choice allows in one lane, as a list of ranges.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "step/run/lanes.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {

template <class T>
class AllowedValues {
 public:
  // Disjoint and in order. Unless the lane is `single`, each range is one edge.
  std::vector<Range>& list(const Lanes<T>& lanes, const Choice<Column>& choice, std::size_t lane) {
    ranges.clear();
    if (choice.mask) {
      for (auto mask = static_cast<std::uint32_t>(lanes[*choice.mask][lane]); mask != 0; mask &= mask - 1) {
        const Value value = choice.domain.min + std::countr_zero(mask);
        append_range(ranges, {value, value});
      }
    } else {
      add_span(lanes, choice.bounds, lane, ranges);
    }
    for (const auto& [trie, node] : choice.nodes) {
      if (ranges.empty()) return ranges;
      keep_only(lanes.program->tries[trie].arcs_of(static_cast<Trie::Node>(lanes[node][lane])), &Trie::Arc::values);
    }
    for (const std::vector<Span<Column>>& spans : choice.unions) {
      if (ranges.empty()) return ranges;
      // A value is tried sooner than a span is merged.
      if (choice.last_union_is_implied && &spans == &choice.unions.back() && has_at_most(spans.size())) break;
      allowed_.clear();
      for (const Span<Column>& span : spans) add_span(lanes, span, lane, allowed_);
      std::ranges::sort(allowed_, {}, &Range::min);
      keep_only(allowed_, std::identity{});
    }
    if (lanes[choice.single][lane] == 0 && lanes[choice.cut][lane] != 0) cut_ranges(lanes, choice, lane);
    return ranges;
  }

  std::vector<Range> ranges;

 private:
  [[nodiscard]] bool has_at_most(std::uint64_t values) const {
    for (const Range range : ranges) {
      if (spread(range) >= values) return false;
      values -= spread(range) + 1;
    }
    return true;
  }

  static void add_span(const Lanes<T>& lanes, const Span<Column>& span, std::size_t lane, std::vector<Range>& list) {
    if (lanes[span.live][lane] == 0) return;
    const Range range{lanes[span.low][lane], lanes[span.high][lane]};
    if (range.min <= range.max) list.push_back(range);
  }

  // `allowed` is sorted by least value, and may overlap.
  template <class List, class Values>
  void keep_only(const List& allowed, Values values) {
    scratch_.clear();
    auto own = ranges.begin();
    for (const auto& item : allowed) {
      const Range other = std::invoke(values, item);
      for (; own != ranges.end() && own->min <= other.max; ++own) {
        if (own->max >= other.min) append_range(scratch_, overlap(*own, other));
        if (own->max > other.max) break;
      }
      if (own == ranges.end()) break;
    }
    ranges.swap(scratch_);
  }

  void cut_ranges(const Lanes<T>& lanes, const Choice<Column>& choice, std::size_t lane) {
    cuts_.clear();
    for (const Column cut : choice.cuts) cuts_.push_back(lanes[cut][lane]);
    for (const auto& [trie, node] : choice.cut_nodes) {
      for (const Trie::Arc& arc : lanes.program->tries[trie].arcs_of(static_cast<Trie::Node>(lanes[node][lane]))) {
        cuts_.push_back(arc.values.min);
        if (arc.values.max < choice.domain.max) cuts_.push_back(arc.values.max + 1);
      }
    }
    std::ranges::sort(cuts_);
    scratch_.clear();
    auto cut = cuts_.begin();
    for (Range range : ranges) {
      for (; cut != cuts_.end() && *cut <= range.max; ++cut) {
        if (*cut <= range.min) continue;
        scratch_.push_back({range.min, *cut - 1});
        range.min = *cut;
      }
      scratch_.push_back(range);
    }
    ranges.swap(scratch_);
  }

  std::vector<Range> allowed_;
  std::vector<Range> scratch_;
  std::vector<Value> cuts_;
};

}  // namespace stcsp::detail
