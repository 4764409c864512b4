// Copies fields from one packing into another. Neighbours that move by the same distance go in one shift and mask.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/bit_field.hpp"

namespace stcsp::detail {

class FieldMover {
 public:
  explicit FieldMover(std::size_t to_words = 0) : offsets_(to_words) {}

  // Every value that `from` will hold must fit `to`. Fields merge best when they are added in the order of their bits.
  void add(const BitField& from, const BitField& to) {
    if (to.mask == 0) return;
    // The sums wrap, but every value fits its field, so they come out right.
    offsets_[to.word] += spread({to.base, from.base}) << to.shift;
    if (from.mask == 0) return;
    const std::uint32_t common = std::min(from.shift, to.shift);
    const Move move{from.word, to.word, from.shift - common, to.shift - common, from.mask << from.shift};
    if (!moves_.empty() && moves_.back().from == move.from && moves_.back().to == move.to &&
        moves_.back().down == move.down && moves_.back().up == move.up) {
      moves_.back().bits |= move.bits;
    } else {
      moves_.push_back(move);
    }
  }

  // Fills `count` records at `to` from records of `from_words` words each.
  void convert(const std::uint64_t* from, std::size_t from_words, std::size_t count, std::uint64_t* to) const {
    const std::size_t words = offsets_.size();
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t offset = offsets_[word];
      for (std::size_t record = 0; record < count; ++record) to[record * words + word] = offset;
    }
    for (const Move move : moves_) {
      for (std::size_t record = 0; record < count; ++record) {
        to[record * words + move.to] += (from[record * from_words + move.from] & move.bits) >> move.down << move.up;
      }
    }
  }

 private:
  // Adds some bits of a source word, shifted, to a word.
  struct Move {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::uint32_t down = 0;
    std::uint32_t up = 0;
    std::uint64_t bits = 0;
  };

  std::vector<Move> moves_;
  std::vector<std::uint64_t> offsets_;  // for each word, what the fields' different bases add
};

}  // namespace stcsp::detail
