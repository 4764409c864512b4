// Lock-free open addressing. A slot is 8 bytes: a tag and an id. A key of up to 32 bits is its own tag, scrambled, and
// needs no other memory. A wider key is written to an array at its id before one compare-and-swap publishes the slot.
//
// Most lookups hit, and their cost is cache misses and mispredicted branches. So a first pass reads a few slots for
// each key, prefetched and without a branch, and only the keys that it leaves go through the full search, in order.
#include "lock_free.hpp"

#include <algorithm>
#include <array>
#include <memory>

#include "parts/meter.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

constexpr std::size_t kRunKeys = 256;
constexpr std::size_t kPrefetchDistance = 96;
constexpr std::size_t kGlanceSlots = 4;

constexpr Tag kFirstFactor = 0x9E3779B1;
constexpr Tag kSecondFactor = 0x85EBCA77;
constexpr Tag fold(Tag bits) { return bits ^ bits >> 16; }
constexpr Tag scramble(Tag key) { return fold(key * kFirstFactor) * kSecondFactor; }
constexpr Tag unscramble(Tag tag) { return fold(tag * odd_inverse(kSecondFactor)) * odd_inverse(kFirstFactor); }

template <bool kNarrow>
void compute_tags(const KeyBatch& run, std::size_t words, Tag* tags) {
  for (std::size_t index = 0; index < run.count; ++index) {
    const std::uint64_t* key = run.keys + index * words;
    tags[index] = kNarrow ? scramble(static_cast<Tag>(*key)) : tag_in(hash_key(key, words));
  }
}

// The id of an entry with this tag near its home, or kNoId.
NodeId glance(const Slot* home, Tag tag) {
  const std::uint64_t wanted = std::uint64_t{tag} << 32;
  std::uint64_t nearest = home->load(std::memory_order_acquire) ^ wanted;
#pragma GCC unroll 4
  for (std::size_t step = 1; step < kGlanceSlots; ++step) {
    nearest = std::min(nearest, home[step].load(std::memory_order_acquire) ^ wanted);
  }
  return id_in(nearest) | (0 - static_cast<NodeId>(tag_in(nearest) != 0));
}

// GCC removes the calls of a function that only prefetches, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch(const Slot* home) {
  __builtin_prefetch(home, 0, 2);
  __builtin_prefetch(home + kGlanceSlots - 1, 0, 2);
}

void glance_at_all(SlotSpan table, const Tag* tags, std::size_t count, NodeId* ids) {
  for (std::size_t index = 0; index < std::min(count, kPrefetchDistance); ++index) prefetch(table.home(tags[index]));
  for (std::size_t index = 0; index < count; ++index) {
    if (index + kPrefetchDistance < count) prefetch(table.home(tags[index + kPrefetchDistance]));
    ids[index] = glance(table.home(tags[index]), tags[index]);
  }
}

}  // namespace

LockFreeStore::LockFreeStore(const StoreSetup& setup)
    : setup_(setup), slots_(setup.workers, *setup.memory), keys_(setup.key_words, *setup.memory) {}

// Drops the ids that matched by their tag alone.
void LockFreeStore::confirm(const KeyBatch& run) const {
  const std::size_t words = setup_.key_words;
  std::array<std::uint16_t, kRunKeys> matched;
  std::array<const std::uint64_t*, kRunKeys> stored;
  std::size_t count = 0;
  for (std::size_t index = 0; index < run.count; ++index) {
    matched[count] = static_cast<std::uint16_t>(index);
    count += run.ids[index] != kNoId ? 1 : 0;
  }
  for (std::size_t match = 0; match < count; ++match) {
    stored[match] = keys_[run.ids[matched[match]]];
    __builtin_prefetch(stored[match]);
    __builtin_prefetch(stored[match] + words - 1);
  }
  for (std::size_t match = 0; match < count; ++match) {
    if (!same_key(stored[match], run.keys + matched[match] * words, words)) run.ids[matched[match]] = kNoId;
  }
}

template <bool kNarrow, class Meter>
[[gnu::always_inline]] inline NodeId LockFreeStore::find_or_add_key(unsigned generation, Tag tag,
                                                                    const std::uint64_t* key, NodeId unused,
                                                                    Meter meter) {
  std::size_t probes = 0;
  for (SlotSpan table = slots_.span(generation);; table = slots_.span_after(generation++)) {
    for (Slot* slot = table.home(tag); slot != table.end(); ++slot) {
      ++probes;
      std::uint64_t seen = slot->load(std::memory_order_acquire);
      if (seen == kEmptySlot) {
        if constexpr (!kNarrow) keys_.write(unused, key);
        // Release pairs with the acquire above: whoever sees the entry also sees the key behind it.
        if (slot->compare_exchange_strong(seen, make_entry(tag, unused), std::memory_order_acq_rel)) {
          meter.probed(probes);
          return unused;
        }
        meter.contended();
      }
      if (seen == kSealedSlot) break;
      if (tag_in(seen) == tag && (kNarrow || same_key(keys_[id_in(seen)], key, setup_.key_words))) {
        meter.probed(probes);
        return id_in(seen);
      }
    }
  }
}

template <bool kNarrow, class Meter>
std::size_t LockFreeStore::find_or_add_run(const KeyBatch& run, Meter meter) {
  const std::size_t words = setup_.key_words;
  std::array<Tag, kRunKeys> tags;
  compute_tags<kNarrow>(run, words, tags.data());

  const GrowingSlots::Pin pin(slots_, run.worker);
  glance_at_all(slots_.span(pin.generation()), tags.data(), run.count, run.ids);
  if constexpr (!kNarrow) confirm(run);

  // Only the full search knows a probe's length, so while counting every key takes it.
  std::array<std::uint16_t, kRunKeys> left;
  std::size_t left_count = 0;
  for (std::size_t index = 0; index < run.count; ++index) {
    left[left_count] = static_cast<std::uint16_t>(index);
    left_count += Meter::kCounts || run.ids[index] == kNoId ? 1 : 0;
  }

  std::size_t added = 0;
  for (std::size_t place = 0; place < left_count; ++place) {
    const std::size_t index = left[place];
    const NodeId unused = run.unused_ids[added];
    const NodeId id = find_or_add_key<kNarrow>(pin.generation(), tags[index], run.keys + index * words, unused, meter);
    run.ids[index] = id;
    added += id == unused ? 1 : 0;
  }
  slots_.count_added(added);
  slots_.make_room(pin, meter);
  return added;
}

std::size_t LockFreeStore::find_or_add(const KeyBatch& batch) {
  return with_meter(setup_, batch.worker, [&](auto meter) {
    std::size_t added = 0;
    for (std::size_t first = 0; first < batch.count; first += kRunKeys) {
      const KeyBatch run = part_of(batch, setup_.key_words, first, std::min(kRunKeys, batch.count - first), added);
      added += narrow() ? find_or_add_run<true>(run, meter) : find_or_add_run<false>(run, meter);
    }
    return added;
  });
}

void LockFreeStore::for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const {
  std::vector<std::uint64_t> key(setup_.key_words);
  slots_.for_each(part, parts, [&](std::uint64_t entry) {
    key[0] = unscramble(tag_in(entry));
    visit(narrow() ? key.data() : keys_[id_in(entry)], id_in(entry));
  });
}

std::unique_ptr<PartedStore> make_lock_free(const StoreSetup& setup) { return std::make_unique<LockFreeStore>(setup); }

}  // namespace stcsp::stores
