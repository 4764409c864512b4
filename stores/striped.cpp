// Lock-striped open addressing: many small tables, each behind a mutex, with the keys in the slots.
// A stripe grows alone, so a pause is short and the old and new slots of only one stripe are ever held together.
#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "parts/blocks.hpp"
#include "parts/keys.hpp"
#include "parts/meter.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

class StripedStore final : public Store {
 public:
  explicit StripedStore(const StoreSetup& setup)
      : setup_(setup), slot_cells_(1 + setup.key_words * 2), stripes_(kStripes, setup.memory) {}
  ~StripedStore() override {
    for (Stripe& stripe : stripes_) free_block(*setup_.memory, stripe.cells.load(), stripe.slots * slot_cells_);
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

  void for_each(const KeyVisitor& visit) const override {
    std::vector<std::uint64_t> key(setup_.key_words);
    for (const Stripe& stripe : stripes_) {
      for_each_scattered(stripe.slots, 0, 1, [&](std::size_t index) {
        const Cell* slot = stripe.cells + index * slot_cells_;
        if (*slot == 0) return;
        std::memcpy(key.data(), slot + 1, key_bytes());
        visit(key.data(), *slot - 1);
      });
    }
  }

 private:
  static constexpr std::size_t kStripes = 256;
  static constexpr std::size_t kRun = 32;

  // A slot is a cell with the id plus one, and then the key.
  using Cell = std::uint32_t;

  // `cells` and `slots` are atomic only so that a prefetch may read them without the lock.
  struct alignas(kCacheLine) Stripe {
    std::mutex mutex;
    std::atomic<Cell*> cells{nullptr};
    std::atomic<std::size_t> slots{0};
    std::size_t used = 0;
  };

  [[nodiscard]] std::size_t key_bytes() const { return setup_.key_words * sizeof(std::uint64_t); }
  Stripe& stripe_of(std::uint64_t hash) { return stripes_[(hash >> 48) % kStripes]; }

  template <class Meter>
  std::size_t find_or_add_run(const KeyBatch& run, Meter meter) {
    std::array<std::uint64_t, kRun> hashes;
    for (std::size_t index = 0; index < run.count; ++index) {
      hashes[index] = hash_key(run.keys + index * setup_.key_words, setup_.key_words);
      const Stripe& stripe = stripe_of(hashes[index]);
      if (const std::size_t slots = stripe.slots)
        __builtin_prefetch(stripe.cells + (hashes[index] & (slots - 1)) * slot_cells_);
    }
    std::size_t added = 0;
    for (std::size_t index = 0; index < run.count; ++index) {
      const NodeId unused = run.unused_ids[added];
      run.ids[index] = find_or_add_key(hashes[index], run.keys + index * setup_.key_words, unused, meter);
      if (run.ids[index] == unused) ++added;
    }
    return added;
  }

  template <class Meter>
  NodeId find_or_add_key(std::uint64_t hash, const std::uint64_t* key, NodeId unused, Meter meter) {
    Stripe& stripe = stripe_of(hash);
    std::unique_lock lock(stripe.mutex, std::defer_lock);
    if (!Meter::kCounts || !lock.try_lock()) {
      meter.contended();
      lock.lock();
    }
    if (stripe.used * 10 >= stripe.slots * 7) meter.pause([&] { grow(stripe); });
    Cell* slot = probe(stripe.cells, stripe.slots, hash, key, meter);
    if (*slot == 0) {
      *slot = unused + 1;
      std::memcpy(slot + 1, key, key_bytes());
      ++stripe.used;
    }
    return *slot - 1;
  }

  // The slot that holds `key`, or the empty one where it belongs.
  template <class Meter>
  Cell* probe(Cell* cells, std::size_t slots, std::uint64_t hash, const void* key, Meter meter) const {
    for (std::size_t step = 0;; ++step) {
      Cell* slot = cells + ((hash + step) & (slots - 1)) * slot_cells_;
      if (*slot == 0 || (std::memcmp(slot + 1, key, 8) == 0 &&
                         (setup_.key_words == 1 || std::memcmp(slot + 1, key, key_bytes()) == 0))) {
        meter.probed(step + 1);
        return slot;
      }
    }
  }

  void grow(Stripe& stripe) {
    Cell* old_cells = stripe.cells;
    const std::size_t old_slots = stripe.slots;
    const std::size_t slots = std::max<std::size_t>(8, old_slots * 2);
    Cell* cells = allocate_zeroed<Cell>(*setup_.memory, slots * slot_cells_);
    for (const Cell* slot = old_cells; slot != old_cells + old_slots * slot_cells_; slot += slot_cells_) {
      if (*slot == 0) continue;
      std::copy_n(slot, slot_cells_, probe(cells, slots, XXH3_64bits(slot + 1, key_bytes()), slot + 1, IdleMeter{}));
    }
    stripe.cells = cells;
    stripe.slots = slots;
    free_block(*setup_.memory, old_cells, old_slots * slot_cells_);
  }

  StoreSetup setup_;
  std::size_t slot_cells_;
  std::pmr::vector<Stripe> stripes_;
};

}  // namespace

std::unique_ptr<Store> make_striped(const StoreSetup& setup) { return std::make_unique<StripedStore>(setup); }

}  // namespace stcsp::stores
