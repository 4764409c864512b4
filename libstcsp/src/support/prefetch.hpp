// Asks for memory that will be needed soon.
#pragma once

#include <algorithm>
#include <cstddef>

namespace stcsp::detail {

template <bool kForWriting = false>
void prefetch(const void* address) {
  __builtin_prefetch(address, kForWriting ? 1 : 0);
  // Without a side effect, GCC removes the calls of a function that only prefetches.
  asm volatile("");
}

// The start of a range. The processor fetches the rest of a long one by itself.
inline void prefetch_range(const void* address, std::size_t bytes) {
  constexpr std::size_t kLineBytes = 64;
  const char* const first = static_cast<const char*>(address);
  bytes = std::min(bytes, 4 * kLineBytes);
  for (std::size_t offset = 0; offset < bytes; offset += kLineBytes) prefetch(first + offset);
  if (bytes != 0) prefetch(first + bytes - 1);
}

}  // namespace stcsp::detail
