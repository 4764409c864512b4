#include "support/pages.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "support/large_vector.hpp"

namespace stcsp::detail {
namespace {

// A last huge page is all resident once any of it is, so a block gets one only if that wastes little.
std::size_t mapped_length(std::size_t bytes) {
  constexpr std::size_t kLargestPlainPage = std::size_t{64} << 10;
  if (bytes < kHugePageBytes) return bytes;
  const std::size_t page = (0 - bytes) % kHugePageBytes <= bytes / 16 ? kHugePageBytes : kLargestPlainPage;
  return (bytes + page - 1) / page * page;
}

char* map_anonymous(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  return static_cast<char*>(block);
}

// The kernel backs only aligned stretches with huge pages. It also allows only about 65,000 mappings, but joins
// neighbours into one, and places each new mapping just below the last. So an aligned block is followed by another,
// and only a block that is not aligned is mapped with one page more and trimmed, which leaves a gap.
void* map_huge(std::size_t length) {
  const auto excess = [](const char* address) { return reinterpret_cast<std::uintptr_t>(address) % kHugePageBytes; };
  char* block = map_anonymous(length);
  if (excess(block) != 0) {
    munmap(block, length);
    char* const wider = map_anonymous(length + kHugePageBytes);
    const std::size_t tail = excess(wider);
    block = wider + kHugePageBytes - tail;
    munmap(wider, kHugePageBytes - tail);
    if (tail != 0) munmap(block + length, tail);
  }
  madvise(block, length, MADV_HUGEPAGE);
  return block;
}

}  // namespace

void* allocate_pages(std::size_t bytes, Budget& budget) {
  if (bytes == 0) return nullptr;
  budget.admit(bytes);
  if (bytes >= kHugePageBytes) return map_huge(mapped_length(bytes));
  if (bytes >= kMappedBytes) return map_anonymous(bytes);
  void* block = std::calloc(bytes, 1);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void free_pages(void* block, std::size_t bytes) noexcept {
  if (bytes >= kMappedBytes) {
    munmap(block, mapped_length(bytes));
  } else {
    std::free(block);
  }
}

void* grow_pages(void* block, std::size_t bytes, std::size_t new_bytes, Budget& budget) {
  if (bytes < kHugePageBytes) {
    void* const grown = allocate_pages(new_bytes, budget);
    if (bytes != 0) std::memcpy(grown, block, bytes);
    free_pages(block, bytes);
    return grown;
  }
  budget.admit(new_bytes - bytes);
  const std::size_t length = mapped_length(new_bytes);
  // Moving to an aligned address keeps the huge pages whole.
  void* const grown = map_huge(length);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  if (mremap(block, mapped_length(bytes), length, MREMAP_MAYMOVE | MREMAP_FIXED, grown) != MAP_FAILED) return grown;
  // `grown` is not unmapped: the kernel may have done that already, and another thread may own the address by now.
  throw std::bad_alloc();
}

void* allocate_large(std::size_t bytes) {
  return bytes >= kHugePageBytes ? map_huge(mapped_length(bytes)) : ::operator new(bytes);
}

void free_large(void* block, std::size_t bytes) noexcept {
  if (bytes >= kHugePageBytes) {
    munmap(block, mapped_length(bytes));
  } else {
    ::operator delete(block);
  }
}

void* CountedMemory::do_allocate(std::size_t bytes, std::size_t alignment) {
  void* block = bytes >= kMappedBytes ? allocate_pages(bytes, budget_)
                                      : std::pmr::new_delete_resource()->allocate(bytes, alignment);
  bytes_.fetch_add(bytes, std::memory_order_relaxed);
  return block;
}

void CountedMemory::do_deallocate(void* block, std::size_t bytes, std::size_t alignment) {
  bytes_.fetch_sub(bytes, std::memory_order_relaxed);
  if (bytes >= kMappedBytes) {
    free_pages(block, bytes);
  } else {
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
  }
}

}  // namespace stcsp::detail
