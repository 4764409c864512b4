// Which rank a key belongs to, and its form on the wire.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace stcsp::cluster {

static_assert(std::endian::native == std::endian::little, "a key travels as its low bytes");

// `kWords`, where it is not 0, is the number of words in a key, known at compile time.
class Partition {
 public:
  Partition(std::size_t key_words, std::size_t key_bits, unsigned ranks)
      : words_(key_words), bytes_(std::max<std::size_t>(1, (key_bits + 7) / 8)), ranks_(ranks) {
    const std::size_t spreading_bits = kBlocksPerRankBits + std::bit_width(ranks - 1);
    block_bits_ = std::min(kLargestBlockBits, key_bits - std::min(key_bits, spreading_bits));
  }

  [[nodiscard]] std::size_t key_words() const { return words_; }
  [[nodiscard]] std::size_t key_bytes() const { return bytes_; }

  // Keys that differ in their lowest bits alone stay together. That keeps edges between them off the wire, and the
  // pages of a direct store full. The hash is none that a store uses, whose tables would else fill unevenly.
  template <std::size_t kWords = 0>
  [[nodiscard]] unsigned owner(const std::uint64_t* key) const {
    std::uint64_t hash = mix(key[0] >> block_bits_);
    for (std::size_t word = 1; word < words<kWords>(); ++word) hash = mix(std::rotl(hash, 29) ^ key[word]);
    return static_cast<unsigned>((hash >> 32) * ranks_ >> 32);
  }

  // Both touch whole words, of which key_bytes() count.
  template <std::size_t kWords = 0>
  void pack(const std::uint64_t* key, std::byte* record) const {
    std::memcpy(record, key, words<kWords>() * 8);
  }
  void unpack(const std::byte* records, std::size_t stride, std::size_t count, std::uint64_t* keys) const {
    if (words_ == 1) {
      const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * bytes_);
      for (std::size_t index = 0; index < count; ++index) {
        std::uint64_t word = 0;
        std::memcpy(&word, records + index * stride, 8);
        keys[index] = word & mask;
      }
      return;
    }
    std::fill_n(keys, count * words_, 0);
    for (std::size_t index = 0; index < count; ++index) {
      std::memcpy(keys + index * words_, records + index * stride, bytes_);
    }
  }

  template <std::size_t kWords = 0>
  [[nodiscard]] bool same(const std::uint64_t* left, const std::uint64_t* right) const {
    return kWords == 1 ? *left == *right : std::equal(left, left + words_, right);
  }

  template <std::size_t kWords>
  [[nodiscard]] std::size_t words() const {
    return kWords != 0 ? kWords : words_;
  }

  // Its high half is well mixed.
  static std::uint64_t mix(std::uint64_t bits) {
    bits *= 0xD6E8FEB86659FD93;
    return (bits ^ bits >> 32) * 0xCA5A826395121157;
  }

 private:
  static constexpr std::size_t kLargestBlockBits = 10;
  static constexpr std::size_t kBlocksPerRankBits = 10;

  std::size_t words_;
  std::size_t bytes_;
  std::uint64_t ranks_;
  std::size_t block_bits_;
};

}  // namespace stcsp::cluster
