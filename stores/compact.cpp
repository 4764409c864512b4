// Compact hashing. The first word of a key is scrambled one to one into a hash, whose top bits pick one of 256 quotient
// tables, and that table keeps only the bits which its slot does not imply. An id takes as many bits as the greatest
// one needs. Any further words of the key are kept whole.
//
// Each table has a lock and grows alone, by a fifth. They begin at different sizes, so they are never all just grown,
// and growing needs hardly any spare memory. Every thread soon meets a table that grows, and then grows another that is
// nearly full instead of waiting.
//
// A hit takes no lock. The lock is a sequence lock: a reader searches the table as it finds it, and believes the answer
// only if the table's version was even and has not changed. A table that was replaced is freed once every reader that
// may have seen it has ended its run of keys.
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <memory>
#include <numeric>
#include <span>
#include <thread>
#include <vector>

#include "parts/blocks.hpp"
#include "parts/keys.hpp"
#include "parts/meter.hpp"
#include "parts/quotient_table.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

// ThreadSanitizer cannot know that a read which races is thrown away, so under it a hit takes the lock too.
#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define STCSP_CHECKS_RACES
#endif
#endif
#if defined(__SANITIZE_THREAD__) || defined(STCSP_CHECKS_RACES)
constexpr bool kReadsWithoutLock = false;
#else
constexpr bool kReadsWithoutLock = true;
#endif

// Takes a line from the other cores' caches. The built-in would only share it, unless every target processor can do
// this.
[[gnu::always_inline]] inline void prefetch_to_write(const void* line) {
#ifdef __x86_64__
  asm volatile("prefetchw %0" : : "m"(*static_cast<const char*>(line)));
#else
  __builtin_prefetch(line, 1);
#endif
}

// A permutation of the numbers of that many bits.
class Scrambler {
 public:
  explicit Scrambler(unsigned bits) : mask_(~std::uint64_t{0} >> (64 - bits)), half_((bits + 1) / 2) {}

  [[nodiscard]] std::uint64_t scramble(std::uint64_t word) const { return fold(word * kFirst) * kSecond & mask_; }
  [[nodiscard]] std::uint64_t unscramble(std::uint64_t hash) const {
    return fold(hash * odd_inverse(kSecond)) * odd_inverse(kFirst) & mask_;
  }

 private:
  static constexpr std::uint64_t kFirst = 0xBF58476D1CE4E5B9;
  static constexpr std::uint64_t kSecond = 0x94D049BB133111EB;

  [[nodiscard]] std::uint64_t fold(std::uint64_t word) const { return (word & mask_) ^ (word & mask_) >> half_; }

  std::uint64_t mask_;
  unsigned half_;
};

// The bytes after a key's first word, up to the last that can be set.
std::size_t tail_bytes_of(const StoreSetup& setup) {
  const std::size_t all = setup.key_words * sizeof(std::uint64_t);
  const std::size_t used = std::endian::native == std::endian::little ? (setup.key_bits + 7) / 8 : all;
  return std::clamp(used, sizeof(std::uint64_t), all) - sizeof(std::uint64_t);
}

class CompactStore final : public PartedStore {
 public:
  explicit CompactStore(const StoreSetup& setup)
      : setup_(setup),
        hash_bits_(static_cast<unsigned>(std::clamp<std::size_t>(setup.key_bits, 16, 64)) - kShardBits),
        tail_bytes_(tail_bytes_of(setup)),
        scrambler_(hash_bits_ + kShardBits),
        shards_(std::size_t{1} << kShardBits, setup.memory),
        readers_(setup.workers, setup.memory) {}
  ~CompactStore() override {
    for (const Shard& shard : shards_) free_table(shard.table);
  }

  std::size_t find_or_add(const KeyBatch& batch) override {
    return with_meter(setup_, batch.worker, [&](auto meter) {
      std::size_t added = 0;
      for (std::size_t first = 0; first < batch.count; first += kRun) {
        const KeyBatch run = part_of(batch, setup_.key_words, first, std::min(kRun, batch.count - first), added);
        added += find_or_add_run(run, meter);
      }
      return added;
    });
  }

  void for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const override {
    std::vector<std::uint64_t> key(setup_.key_words);
    for (std::uint64_t shard = part; shard < shards_.size(); shard += parts) {
      shards_[shard].table.for_each([&](const QuotientTable::Entry& entry) {
        std::memcpy(key.data() + 1, entry.tail, tail_bytes_);
        key[0] = scrambler_.unscramble(shard << hash_bits_ | entry.hash) ^ tail_hash(key.data());
        visit(key.data(), entry.id);
      });
    }
  }

  [[nodiscard]] std::string name() const override { return "compact"; }

 private:
  static constexpr unsigned kShardBits = 8;
  static constexpr std::size_t kRun = 256;
  static constexpr std::size_t kPrefetchDistance = 24;
  static constexpr std::size_t kFullPercent = 86;
  static constexpr std::size_t kFirstHomes = 40;
  static constexpr std::size_t kSizes = kFirstHomes / 5;  // tables this far apart are of one size
  static constexpr std::size_t kNearlyFullPercent = 84;
  static constexpr std::size_t kFewestHomesToHelp = 1 << 12;
  static constexpr std::size_t kMostHomes = std::size_t{1} << 31;

  // What a prefetch reads without the lock. It has a line of its own, which changes only when the table grows.
  struct alignas(kCacheLine) Outline {
    std::atomic<std::byte*> data{nullptr};
    std::atomic<std::size_t> homes{0};
    std::atomic<std::size_t> slot_bytes{0};
  };
  struct alignas(kCacheLine) Shard {
    std::atomic<std::uint64_t> version{0};  // odd while it is locked
    std::atomic<bool> growing{false};
    NodeId greatest_id = 0;
    std::size_t entries = 0;
    QuotientTable table;
    Outline outline;
  };
  struct Unlock {
    ~Unlock() {
      shard.version.store((shard.version.load(std::memory_order_relaxed) | 1) + 1, std::memory_order_release);
    }
    Shard& shard;
  };
  struct alignas(kCacheLine) Reader {
    std::atomic<std::uint64_t> turn{0};  // odd while the worker reads with no lock
  };

  // Spreads keys that differ only after their first word.
  [[nodiscard]] std::uint64_t tail_hash(const std::uint64_t* key) const {
    return tail_bytes_ == 0 ? 0 : hash_key(key + 1, setup_.key_words - 1);
  }
  [[nodiscard]] std::uint64_t within_shard(std::uint64_t hash) const {
    return hash & ((std::uint64_t{1} << hash_bits_) - 1);
  }

  [[gnu::always_inline]] void prefetch(std::uint64_t hash) const {
    constexpr auto kRelaxed = std::memory_order_relaxed;
    const Shard& shard = shards_[hash >> hash_bits_];
    const std::size_t home = QuotientTable::home_of(hash, hash_bits_, shard.outline.homes.load(kRelaxed));
    const std::uintptr_t slot = reinterpret_cast<std::uintptr_t>(shard.outline.data.load(kRelaxed)) +
                                home * shard.outline.slot_bytes.load(kRelaxed);
    __builtin_prefetch(&shard);
    for (std::size_t line = 0; line < 3; ++line) {
      __builtin_prefetch(reinterpret_cast<const void*>(slot + line * kCacheLine));  // NOLINT(performance-no-int-to-ptr)
    }
  }

  template <class Meter>
  std::size_t find_or_add_run(const KeyBatch run, Meter meter) {
    const std::size_t words = setup_.key_words;
    std::array<std::uint64_t, kRun> hashes;
    for (std::size_t index = 0; index < run.count; ++index) {
      hashes[index] = scrambler_.scramble(run.keys[index * words] ^ tail_hash(run.keys + index * words));
      if (index < kPrefetchDistance) prefetch(hashes[index]);
    }
    const bool reads_first = kReadsWithoutLock && setup_.workers > 1;
    std::array<std::uint16_t, kRun> left;
    std::size_t left_count = run.count;
    if (reads_first) {
      left_count = find_without_lock(run, hashes.data(), left.data(), meter);
      for (const std::size_t index : std::span(left).first(left_count))
        prefetch_to_write(&shards_[hashes[index] >> hash_bits_]);
    } else {
      std::iota(left.begin(), left.begin() + run.count, 0);
    }
    std::size_t added = 0;
    for (const std::size_t index : std::span(left).first(left_count)) {
      if (!reads_first && index + kPrefetchDistance < run.count) prefetch(hashes[index + kPrefetchDistance]);
      Shard& shard = shards_[hashes[index] >> hash_bits_];
      if (setup_.workers > 1) lock(shard, meter);
      const Unlock unlock{shard};
      const NodeId unused = run.unused_ids[added];
      const auto* tail = reinterpret_cast<const std::byte*>(run.keys + index * words + 1);
      run.ids[index] = find_or_add_entry(shard, {within_shard(hashes[index]), unused, tail}, meter);
      added += run.ids[index] == unused ? 1 : 0;
    }
    return added;
  }

  // Lists the keys that it has not found, and returns how many they are. It never waits.
  template <class Meter>
  std::size_t find_without_lock(const KeyBatch& run, const std::uint64_t* hashes, std::uint16_t* left, Meter meter) {
    std::atomic<std::uint64_t>& turn = readers_[run.worker].turn;
    ++turn;
    std::size_t left_count = 0;
    for (std::size_t index = 0; index < run.count; ++index) {
      if (index + kPrefetchDistance < run.count) prefetch(hashes[index + kPrefetchDistance]);
      const Shard& shard = shards_[hashes[index] >> hash_bits_];
      const std::uint64_t version = shard.version.load();
      const auto unchanged = [&] {
        std::atomic_thread_fence(std::memory_order_acquire);
        return shard.version.load(std::memory_order_relaxed) == version;
      };
      const QuotientTable table = shard.table;
      QuotientTable::Place place{0, 0, kNoId};
      if (version % 2 == 0 && unchanged() && table.data != nullptr) {
        const auto* tail = reinterpret_cast<const std::byte*>(run.keys + index * setup_.key_words + 1);
        place = table.find(within_shard(hashes[index]), tail);
      }
      const bool found = place.id != kNoId && unchanged();
      if (found) meter.probed(place.slot - place.home + 1);
      run.ids[index] = place.id;
      left[left_count] = static_cast<std::uint16_t>(index);
      left_count += found ? 0 : 1;
    }
    turn.store(turn.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    return left_count;
  }

  // A reader that begins later finds the caller's table locked.
  void wait_for_readers() const {
    for (const Reader& reader : readers_) {
      const std::uint64_t turn = reader.turn.load();
      while (turn % 2 != 0 && reader.turn.load() == turn) std::this_thread::yield();
    }
  }

  static bool try_lock(Shard& shard) {
    if ((shard.version.fetch_or(1) & 1) != 0) return false;
    // A reader that sees a change to the table then also sees the odd version.
    if (kReadsWithoutLock) std::atomic_thread_fence(std::memory_order_release);
    return true;
  }

  // A lock is held for nanoseconds, unless its table is growing or its thread has lost its core.
  template <class Meter>
  void lock(Shard& shard, Meter meter) {
    for (bool may_help = true; !try_lock(shard);) {
      meter.contended();
      for (unsigned turn = 0; shard.version.load(std::memory_order_relaxed) % 2 != 0; ++turn) {
        if (may_help && shard.growing.load(std::memory_order_relaxed)) {
          meter.pause([&] { may_help = grow_one_like(shard); });
        } else if (turn >= 256) {
          std::this_thread::yield();
        }
      }
    }
  }

  // Returns whether another table of this one's size was nearly full.
  [[gnu::noinline]] bool grow_one_like(const Shard& growing) {
    const auto place = static_cast<std::size_t>(&growing - shards_.data());
    for (std::size_t distance = kSizes; distance < shards_.size(); distance += kSizes) {
      Shard& shard = shards_[(place + distance) % shards_.size()];
      if (!try_lock(shard)) continue;
      const Unlock unlock{shard};
      if (shard.entries <= shard.table.homes() * kNearlyFullPercent / 100) continue;
      rebuild(shard, true);
      return true;
    }
    return false;
  }

  template <class Meter>
  [[gnu::always_inline]] NodeId find_or_add_entry(Shard& shard, const QuotientTable::Entry& entry, Meter meter) {
    if (shard.table.data == nullptr) meter.pause([&] { rebuild(shard, true); });
    while (true) {
      const QuotientTable::Place place = shard.table.find(entry.hash, entry.tail);
      if (place.id != kNoId) {
        meter.probed(place.slot - place.home + 1);
        return place.id;
      }
      shard.greatest_id = std::max(shard.greatest_id, entry.id);
      const bool full = shard.entries >= shard.table.homes() * kFullPercent / 100;
      const bool id_fits = shard.table.can_hold(entry.id);
      if (!full && id_fits && shard.table.insert(place, entry)) {
        meter.probed(place.slot - place.home + 1);
        ++shard.entries;
        return entry.id;
      }
      meter.pause([&] { rebuild(shard, full || id_fits); });
    }
  }

  // Makes the table `larger`, or else only its ids wider.
  [[gnu::noinline]] void rebuild(Shard& shard, bool larger) {
    const std::size_t first_homes = kFirstHomes + static_cast<std::size_t>(&shard - shards_.data()) % kSizes;
    shard.growing.store(shard.table.homes() >= kFewestHomesToHelp, std::memory_order_relaxed);
    for (std::size_t homes = shard.table.homes();; larger = true) {
      if (larger) homes = std::max(first_homes, homes + homes / 5);
      if (homes > kMostHomes) throw std::bad_alloc();
      QuotientTable table(hash_bits_, homes, shard.greatest_id, tail_bytes_);
      table.data = allocate_zeroed<std::byte>(*setup_.memory, table.bytes());
      const bool copied = table.copy_from(shard.table);
      if (copied) {
        std::swap(table, shard.table);
        wait_for_readers();
      }
      free_table(table);
      if (copied) break;
    }
    shard.growing.store(false, std::memory_order_relaxed);
    shard.outline.data.store(shard.table.data, std::memory_order_relaxed);
    shard.outline.homes.store(shard.table.homes(), std::memory_order_relaxed);
    shard.outline.slot_bytes.store(shard.table.slot_bytes(), std::memory_order_relaxed);
  }

  void free_table(const QuotientTable& table) const { free_block(*setup_.memory, table.data, table.bytes()); }

  StoreSetup setup_;
  unsigned hash_bits_;  // that are left to a shard
  std::size_t tail_bytes_;
  Scrambler scrambler_;
  std::pmr::vector<Shard> shards_;
  std::pmr::vector<Reader> readers_;
};

}  // namespace

std::unique_ptr<PartedStore> make_compact(const StoreSetup& setup) { return std::make_unique<CompactStore>(setup); }

}  // namespace stcsp::stores
