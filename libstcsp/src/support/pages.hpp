// Large blocks of memory, straight from the kernel and within a budget.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory_resource>
#include <span>
#include <type_traits>
#include <utility>

#include "support/budget.hpp"

namespace stcsp::detail {

// From this size on a block is mapped, so freeing it gives the memory back at once.
inline constexpr std::size_t kMappedBytes = std::size_t{256} << 10;
inline constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

// Zeroed. Throws Stopped or std::bad_alloc.
void* allocate_pages(std::size_t bytes, Budget& budget);
void free_pages(void* block, std::size_t bytes) noexcept;
// The same bytes followed by zeros, perhaps at another address. After an exception the block is as it was.
void* grow_pages(void* block, std::size_t bytes, std::size_t new_bytes, Budget& budget);

// A zeroed array. It may outlive its budget.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(std::size_t size, Budget& budget)
      : data_(static_cast<T*>(allocate_pages(size * sizeof(T), budget))), size_(size) {}
  Buffer(Buffer&& other) noexcept : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() { free_pages(data_, size_ * sizeof(T)); }

  // Adds zeros until there are `size` items or a little more. A large array is never held twice, nor copied.
  void grow_to(std::size_t size, Budget& budget) {
    if (size <= size_) return;
    size = std::max(size, size_ + (size_ * sizeof(T) < kHugePageBytes ? size_ : size_ / 16));
    data_ = static_cast<T*>(grow_pages(data_, size_ * sizeof(T), size * sizeof(T), budget));
    size_ = size;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

// The memory of a store: counted, and admitted by a budget.
class CountedMemory final : public std::pmr::memory_resource {
 public:
  explicit CountedMemory(Budget& budget) : budget_(budget) {}
  [[nodiscard]] std::size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }
  [[nodiscard]] Budget& budget() const { return budget_; }

  // `auto` looks for a smaller store once it holds this fraction of the memory limit. At a third it may not be able to
  // grow again, and can still be copied.
  std::size_t fast_share = 3;

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override;
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  Budget& budget_;
  std::atomic<std::size_t> bytes_{0};
};

}  // namespace stcsp::detail
