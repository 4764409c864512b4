// Direct indexing: the key is the place of its id in an array, so there is no hash, no probe and no growth, and keys
// that differ in their low bits share cache lines. The array is cut into pages, made when first written, so a stretch
// of the key space that the search never enters costs only its entry in the directory.
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "parts/blocks.hpp"
#include "parts/keys.hpp"
#include "parts/meter.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

class DirectStore final : public PartedStore {
 public:
  explicit DirectStore(const StoreSetup& setup)
      : setup_(setup),
        pages_(std::size_t{1} << (std::max(setup.key_bits, kDirectPageBits) - kDirectPageBits)),
        supplies_(setup.workers, setup.memory),
        directory_(allocate_zeroed<std::atomic<Entry*>>(*setup.memory, pages_)) {}
  ~DirectStore() override {
    free_block(*setup_.memory, directory_, pages_);
    for (const Supply& supply : supplies_) {
      for (const auto& [entries, count] : supply.slabs) free_block(*setup_.memory, entries, count);
    }
  }

  std::size_t find_or_add(const KeyBatch& batch) override {
    return with_meter(setup_, batch.worker, [&](auto meter) {
      std::size_t added = 0;
      for (std::size_t first = 0; first < batch.count; first += kRun) {
        added +=
            find_or_add_run(part_of(batch, setup_.key_words, first, std::min(kRun, batch.count - first), added), meter);
      }
      return added;
    });
  }

  void for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const override {
    std::vector<std::uint64_t> key(setup_.key_words);
    for (std::size_t number = part; number < pages_; number += parts) {
      const Entry* page = directory_[number].load();
      for (std::size_t offset = 0; page != nullptr && offset < kPageEntries; ++offset) {
        key[0] = number << kDirectPageBits | offset;
        if (const NodeId entry = page[offset].load()) visit(key.data(), entry - 1);
      }
    }
  }

  [[nodiscard]] std::string name() const override { return "direct"; }

 private:
  static constexpr std::size_t kPageEntries = std::size_t{1} << kDirectPageBits;
  static constexpr std::size_t kHugeSlabEntries = std::size_t{1} << 19;
  static constexpr std::size_t kRun = 512;

  using Entry = std::atomic<NodeId>;  // the id plus one

  // The pages that one worker can hand out.
  struct alignas(kCacheLine) Supply {
    Entry* next = nullptr;
    Entry* end = nullptr;
    std::vector<std::pair<Entry*, std::size_t>> slabs;
  };

  // The first pass has no branch that depends on an entry, so the processor overlaps its cache misses.
  template <class Meter>
  std::size_t find_or_add_run(const KeyBatch& run, Meter meter) {
    const std::size_t words = setup_.key_words;
    const std::atomic<Entry*>* directory = directory_;
    const KeyBatch local = run;  // an atomic load makes the compiler read again whatever it holds by reference
    for (std::size_t index = 0; index < local.count; ++index) {
      const std::uint64_t key = local.keys[index * words];
      const Entry* page = directory[key >> kDirectPageBits].load(std::memory_order_acquire);
      local.ids[index] = page == nullptr ? kNoId : page[key % kPageEntries].load(std::memory_order_relaxed) - 1;
      meter.probed(1);
    }
    std::array<std::uint16_t, kRun> left;
    std::size_t left_count = 0;
    for (std::size_t index = 0; index < local.count; ++index) {
      left[left_count] = static_cast<std::uint16_t>(index);
      left_count += local.ids[index] == kNoId ? 1 : 0;
    }
    std::size_t added = 0;
    for (std::size_t place = 0; place < left_count; ++place) {
      const NodeId unused = local.unused_ids[added];
      const NodeId id = claim(entry_of(local.keys[left[place] * words], local.worker, meter), unused, meter);
      local.ids[left[place]] = id;
      added += id == unused ? 1 : 0;
    }
    return added;
  }

  template <class Meter>
  static NodeId claim(Entry& entry, NodeId unused, Meter meter) {
    NodeId seen = entry.load(std::memory_order_relaxed);
    if (seen != 0) return seen - 1;
    if (entry.compare_exchange_strong(seen, unused + 1, std::memory_order_relaxed)) return unused;
    meter.contended();
    return seen - 1;
  }

  template <class Meter>
  Entry& entry_of(std::uint64_t key, unsigned worker, Meter meter) {
    std::atomic<Entry*>& place = directory_[key >> kDirectPageBits];
    Entry* page = place.load(std::memory_order_acquire);
    if (page == nullptr) {
      Supply& supply = supplies_[worker];
      if (supply.next == supply.end) meter.pause([&] { refill(supply); });
      if (place.compare_exchange_strong(page, supply.next, std::memory_order_acq_rel)) {
        page = std::exchange(supply.next, supply.next + kPageEntries);
      }
    }
    return page[key % kPageEntries];
  }

  // Slabs double up to an eighth of a huge page, and from there on are whole ones.
  [[gnu::noinline]] void refill(Supply& supply) const {
    std::size_t count = supply.slabs.empty() ? kPageEntries : supply.slabs.back().second * 2;
    if (count > kHugeSlabEntries / 8) count = kHugeSlabEntries;
    supply.slabs.reserve(std::bit_ceil(supply.slabs.size() + 1));
    supply.next = allocate_zeroed<Entry>(*setup_.memory, count);
    supply.end = supply.next + count;
    supply.slabs.emplace_back(supply.next, count);
  }

  StoreSetup setup_;
  std::size_t pages_;
  std::pmr::vector<Supply> supplies_;
  std::atomic<Entry*>* directory_;
};

}  // namespace

std::unique_ptr<PartedStore> make_direct(const StoreSetup& setup) {
  if (setup.key_bits > kMaxDirectBits) return make_lock_free(setup);
  return std::make_unique<DirectStore>(setup);
}

}  // namespace stcsp::stores
