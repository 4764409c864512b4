// Hashing, comparing and walking keys.
#pragma once

#include <xxhash.h>

#include <cstddef>
#include <cstdint>
#include <functional>

#include "stcsp/store.hpp"

namespace stcsp::stores {

using KeyVisitor = std::function<void(const std::uint64_t* key, NodeId id)>;

// Slots hold an id plus one, so that zeroed memory is empty, and an empty slot reads as this.
inline constexpr NodeId kNoId = ~NodeId{0};

// A constant length lets the compiler reduce XXH3 to a few multiplications.
[[gnu::always_inline]] inline std::uint64_t hash_key(const std::uint64_t* key, std::size_t words) {
  if (words == 1) return XXH3_64bits(key, 8);
  if (words == 2) return XXH3_64bits(key, 16);
  return XXH3_64bits(key, words * 8);
}

inline bool same_key(const std::uint64_t* left, const std::uint64_t* right, std::size_t words) {
  std::uint64_t difference = left[0] ^ right[0];
  for (std::size_t word = 1; word < words; ++word) difference |= left[word] ^ right[word];
  return difference == 0;
}

// The number whose product with `odd` is 1, in unsigned arithmetic.
template <class Word>
constexpr Word odd_inverse(Word odd) {
  Word inverse = odd;
  for (int round = 0; round < 5; ++round) inverse *= 2 - odd * inverse;
  return inverse;
}

// The `count` keys of a batch from `first` on, once `added` of its unused ids are gone.
inline KeyBatch part_of(const KeyBatch& batch, std::size_t words, std::size_t first, std::size_t count,
                        std::size_t added) {
  return {batch.worker, count, batch.keys + first * words, batch.unused_ids + added, batch.ids + first};
}

// Visits one part of the indices below `slots`, a power of two from 8 up, in scattered runs. Keys that leave one table
// in the order of their hashes would pile up at one end of the growing table that they enter.
template <class Visit>
void for_each_scattered(std::size_t slots, std::size_t part, std::size_t parts, const Visit& visit) {
  constexpr std::size_t kRun = 8;
  const std::size_t stride = (slots / kRun * 618 / 1000 | 1) * kRun;
  for (std::size_t run = slots / kRun * part / parts; run < slots / kRun * (part + 1) / parts; ++run) {
    const std::size_t start = run * stride & (slots - 1);
    for (std::size_t index = start; index < start + kRun; ++index) visit(index);
  }
}

}  // namespace stcsp::stores
