#include "explore/registry/trial.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <set>
#include <utility>

#include "support/pages.hpp"

namespace stcsp::detail {
namespace {

std::uint64_t low_mask(std::size_t bits) { return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1; }

// Each step can be undone, so distinct numbers stay distinct. Zero stays zero.
std::uint64_t shuffle_bits(std::uint64_t number, std::size_t bits) {
  for (int round = 0; round < 3; ++round) {
    number = number * 0xD1342543DE82EF95 & low_mask(bits);
    number ^= number >> (std::min<std::size_t>(bits, 64) + 1) / 2;
  }
  return number;
}

}  // namespace

void* CappedMemory::do_allocate(std::size_t bytes, std::size_t alignment) {
  if (bytes > cap || held > cap - bytes) throw std::bad_alloc();
  void* block = std::pmr::new_delete_resource()->allocate(bytes, alignment);
  held.fetch_add(bytes, std::memory_order_relaxed);
  return std::memset(block, bytes >= kMappedBytes ? 0 : 0xA5, bytes);
}

void CappedMemory::do_deallocate(void* block, std::size_t bytes, std::size_t alignment) {
  held.fetch_sub(bytes, std::memory_order_relaxed);
  std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
}

KeySet KeySet::scattered(std::size_t bits, std::size_t count) {
  KeySet keys{bits, {}};
  for (std::uint64_t number = 0; number < count && number <= low_mask(bits); ++number) {
    keys.data.push_back(shuffle_bits(number, bits));
    // Later words repeat often, as the parts of real nodes do.
    for (std::size_t word = 1; word < keys.words(); ++word) {
      keys.data.push_back(shuffle_bits(number % (word * 37), bits - word * 64));
    }
  }
  return keys;
}

KeySet KeySet::look_alikes(std::size_t bits) {
  KeySet keys{bits, {}};
  std::set<std::vector<std::uint64_t>> distinct;
  for (std::size_t first = 0; first < bits; ++first) {
    for (const std::size_t distance : {0, 1, 8, 16, 32, 64, 128, 256, 512}) {
      std::vector<std::uint64_t> key(keys.words());
      for (const std::size_t bit : {first, (first + distance) % bits}) key[bit / 64] |= std::uint64_t{1} << bit % 64;
      distinct.insert(key);
      for (std::size_t word = 0; word < key.size(); ++word) key[word] ^= low_mask(bits - word * 64);
      distinct.insert(key);
    }
  }
  distinct.emplace(keys.words(), 0);
  std::vector<std::uint64_t> ones;
  for (std::size_t word = 0; word < keys.words(); ++word) ones.push_back(low_mask(bits - word * 64));
  distinct.insert(ones);
  for (const auto& key : distinct) keys.data.insert(keys.data.end(), key.begin(), key.end());
  return keys;
}

StoreTrial::StoreTrial(const StoreType& type, KeySet keys, unsigned workers)
    : lossy_(type.lossy),
      keys_(std::move(keys)),
      store_(type.make({keys_.words(), keys_.bits, workers, &memory_})),
      answers_(keys_.size()),
      unused_(workers) {
  require_of_store(store_ != nullptr, "make() returned no store");
  for (auto& answer : answers_) answer.store(kUnseen, std::memory_order_relaxed);
}

// The trial's own atomics are relaxed, so that they hide no race of the store from ThreadSanitizer.
void StoreTrial::look_up(unsigned worker, std::span<const std::uint32_t> places) {
  constexpr auto kRelaxed = std::memory_order_relaxed;
  std::vector<std::uint64_t> keys;
  keys.reserve(places.size() * keys_.words());
  for (const std::uint32_t place : places) keys.insert(keys.end(), keys_[place], keys_[place] + keys_.words());
  // A call that throws may have used any of these ids, so they are put back only after it returns.
  std::vector<NodeId> unused = std::move(unused_[worker]);
  while (unused.size() < places.size()) unused.push_back(next_id_.fetch_add(1, kRelaxed));
  std::vector<NodeId> ids(places.size(), kUnseen);

  in_doubt_.fetch_add(places.size(), kRelaxed);
  const std::size_t added = store_->find_or_add({worker, places.size(), keys.data(), unused.data(), ids.data()});
  in_doubt_.fetch_sub(places.size(), kRelaxed);

  std::size_t taken = 0;
  for (std::size_t index = 0; index < places.size(); ++index) {
    require_of_store(ids[index] != kUnseen, "a key was given no id");
    if (ids[index] == unused[taken]) ++taken;
    const NodeId before = answers_[places[index]].exchange(ids[index], kRelaxed);
    require_of_store(before == kUnseen || before == ids[index], "one key was given two ids");
  }
  require_of_store(taken == added, "the number returned is not that of the unused ids taken, in their order");
  added_.fetch_add(added, kRelaxed);
  unused.erase(unused.begin(), unused.begin() + static_cast<std::ptrdiff_t>(added));
  unused_[worker] = std::move(unused);
}

void StoreTrial::look_up_range(unsigned worker, std::size_t first, std::size_t end) {
  constexpr std::array<std::size_t, 7> kSizes{1, 512, 7, 64, 1, 1000, 257};
  std::vector<std::uint32_t> places;
  for (std::size_t turn = worker; first < end; ++turn, first += places.size()) {
    places.resize(std::min(kSizes[turn % kSizes.size()], end - first));
    std::iota(places.begin(), places.end(), static_cast<std::uint32_t>(first));
    look_up(worker, places);
  }
}

void StoreTrial::check_contents() const {
  std::vector<std::uint32_t> place_by_id(next_id_, kUnseen);
  std::size_t answered = 0;
  for (std::uint32_t place = 0; place < keys_.size(); ++place) {
    const NodeId id = answers_[place].load(std::memory_order_relaxed);
    if (id == kUnseen) continue;
    require_of_store(id < place_by_id.size(), "a key has an id that was never offered");
    require_of_store(std::exchange(place_by_id[id], place) == kUnseen, "two keys were given one id");
    ++answered;
  }
  require_of_store(added_ <= answered && answered <= added_ + in_doubt_,
                   "the numbers returned do not add up to the keys");
  if (!lossy_) check_listing(place_by_id);
}

void StoreTrial::check_listing(const std::vector<std::uint32_t>& place_by_id) const {
  std::vector<bool> listed(place_by_id.size());
  std::size_t unanswered = 0;
  const auto visit = [&](const std::uint64_t* key, NodeId id) {
    require_of_store(id < listed.size() && !listed[id], "for_each() lists an id twice, or one that was never offered");
    listed[id] = true;
    if (place_by_id[id] == kUnseen) {
      require_of_store(++unanswered <= in_doubt_, "for_each() lists a key that was never added");
    } else {
      require_of_store(std::equal(key, key + keys_.words(), keys_[place_by_id[id]]), "for_each() lists a wrong key");
    }
  };
  const auto require_all = [&] {
    for (std::size_t id = 0; id < listed.size(); ++id) {
      require_of_store(listed[id] || place_by_id[id] == kUnseen, "for_each() leaves out a key");
    }
  };
  store_->for_each(visit);
  require_all();
  if (const auto* const parted = dynamic_cast<const PartedStore*>(store_.get())) {
    constexpr std::size_t kParts = 7;
    listed.assign(listed.size(), false);
    unanswered = 0;
    for (std::size_t part = 0; part < kParts; ++part) parted->for_each_in_part(part, kParts, visit);
    require_all();
  }
}

void StoreTrial::finish() {
  check_contents();
  store_.reset();
  require_of_store(memory_.held == 0, "the destructor did not give all memory back");
}

}  // namespace stcsp::detail
