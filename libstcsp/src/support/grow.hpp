// Grows the vectors and strings that hold a whole input.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support/budget.hpp"

namespace stcsp::detail {

// Faulting in small pages would take a third of the time to read a large model.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t skipped = (kHugePage - reinterpret_cast<std::uintptr_t>(block) % kHugePage) % kHugePage;
  if (bytes < skipped + kHugePage) return;
  ::madvise(static_cast<char*>(block) + skipped, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
}

template <typename Container>
[[gnu::noinline]] void grow(Container& items, std::size_t more, Budget* budget) {
  constexpr std::size_t kItemBytes = sizeof(typename Container::value_type);
  if (budget != nullptr) budget->admit((items.size() + more) * kItemBytes);
  Container larger;
  larger.reserve(std::max(items.size() + more, 2 * items.size()));
  prefer_huge_pages(larger.data(), larger.capacity() * kItemBytes);
  larger.insert(larger.end(), items.begin(), items.end());
  items.swap(larger);
}

// After this, adding `more` items cannot throw. With no budget, growth is not checked against a memory limit.
template <typename Container>
void make_room(Container& items, std::size_t more, Budget* budget) {
  if (items.size() + more > items.capacity()) grow(items, more, budget);
}

}  // namespace stcsp::detail
