// A zeroed array over all 32-bit indices, whose blocks appear when first touched. Threads may share it.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "support/pages.hpp"

namespace stcsp::cluster {

template <class T>
class Segments {
 public:
  // Each index has `width` items.
  explicit Segments(detail::Budget& budget, std::size_t width = 1)
      : budget_(budget),
        width_(width),
        shift_(std::bit_width(std::max(kFewestRows, 2 * kBlockBytes / (width * sizeof(T)) - 1)) - 1),
        directory_(std::size_t{1} << (32 - shift_), budget) {}

  T* row(std::uint32_t index) {
    void* block = std::atomic_ref(directory_[index >> shift_]).load(std::memory_order_acquire);
    if (block == nullptr) [[unlikely]] {
      block = add_block(index >> shift_);
    }
    return static_cast<T*>(block) + (index & ((std::size_t{1} << shift_) - 1)) * width_;
  }
  std::atomic_ref<T> operator[](std::uint32_t index) { return std::atomic_ref(*row(index)); }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{2} << 20;
  static constexpr std::size_t kFewestRows = 4096;

  [[gnu::noinline]] void* add_block(std::size_t number) {
    const std::lock_guard lock(mutex_);
    const std::atomic_ref place(directory_[number]);
    if (place.load() == nullptr) place.store(blocks_.emplace_back(width_ << shift_, budget_).data());
    return place.load();
  }

  detail::Budget& budget_;
  std::size_t width_;
  std::size_t shift_;
  detail::Buffer<void*> directory_;
  std::mutex mutex_;
  std::vector<detail::Buffer<T>> blocks_;
};

}  // namespace stcsp::cluster
