// The slots of a linear-probing table that grows while threads use it, and in which no thread waits for another.
//
// A slot goes from empty to an entry or to sealed, and then never changes. To grow, a larger generation is added, and
// the workers copy the old one into it, a chunk at a time between lookups, sealing each empty slot that they pass.
// A search starts in the oldest generation that is not wholly copied, and moves on to the next when it meets a seal.
// All searches for one key thus read the same slots in the same order, and race for the same empty one. A thread that
// sleeps in the middle of a chunk only makes the others read one generation more.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include "parts/blocks.hpp"
#include "parts/keys.hpp"
#include "stcsp/store.hpp"

namespace stcsp::stores {

// The upper half of an entry is a tag, 32 bits of the key's hash, and the lower half is its id plus one.
// The tag alone places an entry, so growing reads no key and writes nearly in order.
using Slot = std::atomic<std::uint64_t>;
using Tag = std::uint32_t;

inline constexpr std::uint64_t kEmptySlot = 0;
inline constexpr std::uint64_t kSealedSlot = ~std::uint64_t{0} << 32;

constexpr std::uint64_t make_entry(Tag tag, NodeId id) { return std::uint64_t{tag} << 32 | (id + 1); }
constexpr Tag tag_in(std::uint64_t entry) { return static_cast<Tag>(entry >> 32); }
constexpr NodeId id_in(std::uint64_t entry) { return static_cast<NodeId>(entry) - 1; }

// One generation. Searches never wrap: the last slots are nobody's home, and the end counts as a seal.
struct SlotSpan {
  Slot* slots;
  std::size_t size;

  [[nodiscard]] std::size_t homes() const { return size - size / 128 - 32; }
  [[nodiscard]] Slot* end() const { return slots + size; }
  [[nodiscard]] Slot* home(Tag tag) const {
    return slots + static_cast<std::size_t>(static_cast<__uint128_t>(std::uint64_t{tag} << 32) * homes() >> 64);
  }
};

class GrowingSlots {
 public:
  // Keeps a worker's first generation, and all later ones, from being freed.
  class Pin {
   public:
    Pin(GrowingSlots& owner, unsigned worker) : owner_(owner), mark_(owner.marks_[worker].generation) {
      do {
        generation_ = owner.oldest_.load();
        mark_.store(generation_);
      } while (owner.oldest_.load() != generation_);
    }
    Pin(const Pin&) = delete;
    Pin& operator=(const Pin&) = delete;
    ~Pin() {
      mark_.store(kUnpinned, std::memory_order_release);
      if (owner_.freed_.load(std::memory_order_relaxed) != owner_.oldest_.load()) owner_.free_copied();
    }
    [[nodiscard]] unsigned generation() const { return generation_; }

   private:
    GrowingSlots& owner_;
    std::atomic<unsigned>& mark_;
    unsigned generation_ = 0;
  };

  GrowingSlots(unsigned workers, std::pmr::memory_resource& memory) : memory_(memory), marks_(workers, &memory) {
    allocate_once(memory_, slots_[0], size_of(0));
  }
  GrowingSlots(const GrowingSlots&) = delete;
  GrowingSlots& operator=(const GrowingSlots&) = delete;
  ~GrowingSlots() {
    for (unsigned generation = 0; generation < kGenerations; ++generation) free_generation(generation);
  }

  [[nodiscard]] SlotSpan span(unsigned generation) const {
    return {slots_[generation].load(std::memory_order_acquire), size_of(generation)};
  }

  // Makes the generation if there is none yet.
  [[gnu::noinline]] SlotSpan span_after(unsigned generation) {
    if (generation + 1 == kGenerations) throw std::bad_alloc();
    return {allocate_once(memory_, slots_[generation + 1], size_of(generation + 1)), size_of(generation + 1)};
  }

  void count_added(std::size_t added) {
    if (added != 0) entries_.fetch_add(added, std::memory_order_relaxed);
  }
  [[nodiscard]] std::size_t entries() const { return entries_.load(std::memory_order_relaxed); }

  // Adds a generation if one is due, and does a bounded share of the copying.
  template <class Meter>
  void make_room(const Pin& pin, Meter meter) {
    for (unsigned generation = pin.generation();; ++generation) {
      const bool outgrown = slots_[generation + 1].load(std::memory_order_relaxed) != nullptr;
      if (!outgrown && entries() * 10 <= span(generation).homes() * 7) return;
      if (copying_[generation].claimed.load() < size_of(generation)) {
        meter.pause([&] { copy_share(generation); });
        return;
      }
    }
  }

  // Visits each entry in one of the parts, also in the middle of growing. No call that adds may run.
  template <class Visit>
  void for_each(std::size_t part, std::size_t parts, const Visit& visit) const {
    for (unsigned generation = oldest_.load(); span(generation).slots != nullptr; ++generation) {
      const SlotSpan table = span(generation);
      for_each_scattered(table.size, part, parts, [&](std::size_t index) {
        const std::uint64_t entry = table.slots[index].load(std::memory_order_relaxed);
        if (id_in(entry) != kNoId && !held_before(generation, entry)) visit(entry);
      });
    }
  }

 private:
  static constexpr unsigned kGenerations = 28;
  static constexpr unsigned kUnpinned = kGenerations;
  static constexpr std::size_t kChunkSlots = 4096;
  static constexpr unsigned kChunksInAShare = 16;

  struct alignas(kCacheLine) Mark {
    std::atomic<unsigned> generation{kUnpinned};
  };
  struct Copying {
    std::atomic<std::size_t> claimed{0};
    std::atomic<std::size_t> done{0};
  };

  // Small tables grow fourfold.
  static constexpr std::size_t size_of(unsigned generation) {
    return std::size_t{256} << (generation + std::min(generation, 4U));
  }

  [[gnu::noinline]] void copy_share(unsigned generation) {
    const SlotSpan from = span(generation);
    const SlotSpan to = span_after(generation);
    for (unsigned chunk = 0; chunk < kChunksInAShare; ++chunk) {
      const std::size_t first = copying_[generation].claimed.fetch_add(kChunkSlots);
      if (first >= from.size) return;
      const std::size_t count = std::min(kChunkSlots, from.size - first);
      copy_chunk(from.slots + first, count, generation + 1, to);
      if (copying_[generation].done.fetch_add(count) + count == from.size) retire_copied();
    }
  }

  // Half-full slots would defeat the branch predictor, so entries are first gathered without a branch.
  void copy_chunk(Slot* from, std::size_t count, unsigned generation, SlotSpan to) {
    std::array<std::uint64_t, kChunkSlots> entries;
    std::size_t found = 0;
    for (std::size_t index = 0; index < count; ++index) {
      std::uint64_t entry = kEmptySlot;
      from[index].compare_exchange_strong(entry, kSealedSlot, std::memory_order_acq_rel);
      entries[found] = entry;
      found += entry != kEmptySlot ? 1 : 0;
    }
    for (std::size_t index = 0; index < found; ++index) place(entries[index], generation, to);
  }

  void place(std::uint64_t entry, unsigned generation, SlotSpan table) {
    for (;; table = span_after(generation++)) {
      for (Slot* slot = table.home(tag_in(entry)); slot != table.end(); ++slot) {
        std::uint64_t seen = slot->load(std::memory_order_acquire);
        if (seen == kEmptySlot && slot->compare_exchange_strong(seen, entry, std::memory_order_acq_rel)) return;
        if (seen == kSealedSlot) break;
      }
    }
  }

  void retire_copied() {
    for (unsigned oldest = oldest_.load(); copying_[oldest].done.load() == size_of(oldest); oldest = oldest_.load()) {
      oldest_.compare_exchange_strong(oldest, oldest + 1);
    }
  }

  [[gnu::noinline]] void free_copied() {
    unsigned needed = oldest_.load();
    for (const Mark& mark : marks_) needed = std::min(needed, mark.generation.load());
    unsigned freed = freed_.load();
    if (freed >= needed || !freed_.compare_exchange_strong(freed, needed)) return;
    for (; freed < needed; ++freed) free_generation(freed);
  }

  void free_generation(unsigned generation) {
    free_block(memory_, slots_[generation].exchange(nullptr), size_of(generation));
  }

  [[nodiscard]] bool held_before(unsigned generation, std::uint64_t entry) const {
    for (unsigned older = oldest_.load(std::memory_order_relaxed); older < generation; ++older) {
      const SlotSpan table = span(older);
      for (const Slot* slot = table.home(tag_in(entry)); slot != table.end(); ++slot) {
        const std::uint64_t seen = slot->load(std::memory_order_relaxed);
        if (seen == entry) return true;
        if (id_in(seen) == kNoId) break;
      }
    }
    return false;
  }

  std::pmr::memory_resource& memory_;
  std::pmr::vector<Mark> marks_;
  std::atomic<unsigned> oldest_{0};
  std::atomic<unsigned> freed_{0};
  std::array<std::atomic<Slot*>, kGenerations + 1> slots_{};
  alignas(kCacheLine) std::atomic<std::size_t> entries_{0};
  alignas(kCacheLine) std::array<Copying, kGenerations> copying_{};
};

}  // namespace stcsp::stores
