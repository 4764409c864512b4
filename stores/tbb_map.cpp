// The baseline: oneTBB's concurrent_hash_map, a chained table with a lock for each bucket and each entry.
#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <memory_resource>
#include <utility>

// oneTBB's iterator casts a bucket's marker, the address 3, to a node before it tests for it, and never reads there.
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("alignment"))), apply_to = function)
#endif
#include <oneapi/tbb/concurrent_hash_map.h>
#ifdef __clang__
#pragma clang attribute pop
#endif

#include "parts/key_array.hpp"
#include "parts/keys.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

// A key of one word lives in the map's own entry. A wider one lives in a KeyArray, and the entry points to it.
template <class Key>
class TbbStore final : public Store {
 public:
  explicit TbbStore(const StoreSetup& setup)
      : words_(setup.key_words), keys_(words_, *setup.memory), map_(HashCompare{words_}, Allocator(setup.memory)) {}

  std::size_t find_or_add(const KeyBatch& batch) override {
    std::size_t added = 0;
    for (std::size_t index = 0; index < batch.count; ++index) {
      const std::uint64_t* key = batch.keys + index * words_;
      typename Map::const_accessor entry;
      if (!map_.find(entry, view(key))) {
        const NodeId unused = batch.unused_ids[added];
        if (map_.insert(entry, {keep(key, unused), unused})) ++added;
      }
      batch.ids[index] = entry->second;
    }
    return added;
  }

  void for_each(const KeyVisitor& visit) const override {
    for (const auto& [key, id] : map_) visit(words_of(key), id);
  }

 private:
  static constexpr bool kInline = std::is_same_v<Key, std::uint64_t>;

  struct HashCompare {
    std::size_t words;

    [[nodiscard]] std::size_t hash(const Key& key) const { return hash_key(words_of(key), kInline ? 1 : words); }
    [[nodiscard]] bool equal(const Key& left, const Key& right) const {
      return same_key(words_of(left), words_of(right), kInline ? 1 : words);
    }
  };
  using Allocator = std::pmr::polymorphic_allocator<std::pair<const Key, NodeId>>;
  using Map = tbb::concurrent_hash_map<Key, NodeId, HashCompare, Allocator>;

  static const std::uint64_t* words_of(const Key& key) {
    if constexpr (kInline) {
      return &key;
    } else {
      return key;
    }
  }

  static Key view(const std::uint64_t* key) {
    if constexpr (kInline) {
      return *key;
    } else {
      return key;
    }
  }

  Key keep(const std::uint64_t* key, NodeId id) {
    if constexpr (kInline) return view(key);
    keys_.write(id, key);
    return view(keys_[id]);
  }

  std::size_t words_;
  KeyArray keys_;
  Map map_;
};

}  // namespace

std::unique_ptr<Store> make_tbb(const StoreSetup& setup) {
  if (setup.key_words == 1) return std::make_unique<TbbStore<std::uint64_t>>(setup);
  return std::make_unique<TbbStore<const std::uint64_t*>>(setup);
}

}  // namespace stcsp::stores
