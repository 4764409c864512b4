// Grows vectors and strings within a budget.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "support/budget.hpp"

namespace stcsp::detail {

// Faulting in small pages would take a third of the time to read a large model.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t skipped = (kHugePage - reinterpret_cast<std::uintptr_t>(block) % kHugePage) % kHugePage;
  if (bytes < skipped + kHugePage) return;
  ::madvise(static_cast<char*>(block) + skipped, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
}

// Copying gigabytes takes seconds, so the budget is polled meanwhile. After a stop the items are as they were.
template <class Container>
[[gnu::noinline]] void grow(Container& items, std::size_t more, Budget* budget) {
  using Item = typename Container::value_type;
  if (budget != nullptr) budget->admit((items.size() + more) * sizeof(Item));
  const std::size_t capacity = std::max(items.size() + more, 2 * items.size());
  if constexpr (std::is_trivially_copyable_v<Item> && !std::is_same_v<Item, bool>) {
    constexpr std::size_t kItemsPerPoll = (std::size_t{4} << 20) / sizeof(Item) + 1;
    Container larger;
    larger.reserve(capacity);
    prefer_huge_pages(larger.data(), larger.capacity() * sizeof(Item));
    for (std::size_t at = 0; at < items.size(); at += kItemsPerPoll) {
      if (at != 0 && budget != nullptr) budget->poll();
      larger.insert(larger.end(), items.data() + at, items.data() + std::min(items.size(), at + kItemsPerPoll));
    }
    items.swap(larger);
  } else {
    items.reserve(capacity);
  }
}

// After this, adding `more` items cannot throw. With no budget, growth is not checked against a memory limit.
template <class Container>
void make_room(Container& items, std::size_t more, Budget* budget) {
  if (items.size() + more > items.capacity()) grow(items, more, budget);
}

template <class Container>
void push_within(Container& items, typename Container::value_type item, Budget& budget) {
  make_room(items, 1, &budget);
  items.push_back(std::move(item));
}

template <class Container>
void append_within(Container& items, std::span<const typename Container::value_type> more, Budget& budget) {
  make_room(items, more.size(), &budget);
  items.insert(items.end(), more.begin(), more.end());
}

// Adds copies of `item` until there are at least `size`.
template <class Container>
void extend_within(Container& items, std::size_t size, Budget& budget,
                   const typename Container::value_type& item = {}) {
  if (size <= items.size()) return;
  make_room(items, size - items.size(), &budget);
  items.resize(size, item);
}

}  // namespace stcsp::detail
