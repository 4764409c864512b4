// A vector that moves to huge pages as it grows, where it takes fewer page faults and misses of the address cache.
#pragma once

#include <cstddef>
#include <vector>

namespace stcsp::detail {

void* allocate_large(std::size_t bytes);
void free_large(void* block, std::size_t bytes) noexcept;

template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_large(block, count * sizeof(T)); }
  friend bool operator==(const LargeAllocator&, const LargeAllocator&) = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace stcsp::detail
