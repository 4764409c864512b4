// Buffers that all threads write at scattered places.
#pragma once

#include <cstddef>

#include "support/pages.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

// The kernel clears a page when it is first written. Scattered writes would make every thread wait for each page in
// turn, so here each takes some of the pages.
template <class T>
Buffer<T> shared_buffer(std::size_t size, Budget& budget) {
  constexpr std::size_t kPlainPage = 4096;
  Buffer<T> buffer(size, budget);
  if (size * sizeof(T) <= kHugePageBytes || core_count() == 1) return buffer;
  auto* const bytes = reinterpret_cast<unsigned char*>(buffer.data());
  parallel_for(size * sizeof(T), kHugePageBytes, budget, [&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += kPlainPage) bytes[begin] = 0;
  });
  return buffer;
}

}  // namespace stcsp::detail
