// Growing a vector within a budget.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "support/budget.hpp"

namespace stcsp::detail {

// Makes room for `more` items, if the budget admits the growth. Copying gigabytes takes seconds, so the budget is
// polled meanwhile; after a stop the items are as they were.
template <class T>
void reserve_more(std::vector<T>& items, std::size_t more, Budget& budget) {
  if (items.capacity() - items.size() >= more) return;
  budget.admit((items.size() + more) * sizeof(T));
  const std::size_t capacity = std::max(2 * items.capacity(), items.size() + more);
  if constexpr (std::is_trivially_copyable_v<T> && !std::is_same_v<T, bool>) {
    constexpr std::size_t kItemsPerPoll = (std::size_t{4} << 20) / sizeof(T) + 1;
    std::vector<T> grown;
    grown.reserve(capacity);
    for (std::size_t at = 0; at < items.size(); at += kItemsPerPoll) {
      if (at != 0) budget.poll();
      grown.insert(grown.end(), items.data() + at, items.data() + std::min(items.size(), at + kItemsPerPoll));
    }
    items.swap(grown);
  } else {
    items.reserve(capacity);
  }
}

}  // namespace stcsp::detail
