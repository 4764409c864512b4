// Zeroed arrays from a store's memory.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstring>
#include <memory_resource>

namespace stcsp::stores {

inline constexpr std::size_t kCacheLine = 64;

// A large block comes zeroed, and its pages cost nothing until they are touched.
template <class T>
T* allocate_zeroed(std::pmr::memory_resource& memory, std::size_t count) {
  constexpr std::size_t kZeroedBytes = std::size_t{256} << 10;
  void* block = memory.allocate(count * sizeof(T), kCacheLine);
  if (count * sizeof(T) < kZeroedBytes) std::memset(block, 0, count * sizeof(T));
  return static_cast<T*>(block);
}

template <class T>
void free_block(std::pmr::memory_resource& memory, T* block, std::size_t count) {
  if (block != nullptr) memory.deallocate(block, count * sizeof(T), kCacheLine);
}

// Threads that race each allocate, and the losers give theirs back, so nobody waits for a sleeping winner.
template <class T>
T* allocate_once(std::pmr::memory_resource& memory, std::atomic<T*>& place, std::size_t count) {
  T* winner = place.load(std::memory_order_acquire);
  if (winner != nullptr) return winner;
  T* block = allocate_zeroed<T>(memory, count);
  if (place.compare_exchange_strong(winner, block, std::memory_order_acq_rel)) return block;
  free_block(memory, block, count);
  return winner;
}

}  // namespace stcsp::stores
