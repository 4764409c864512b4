// Values packed into 64-bit words: the form of node keys and of edge labels.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "stcsp/values.hpp"

namespace stcsp::detail {

// The number of values less one, which fits even for the widest range.
constexpr std::uint64_t spread(Range range) {
  return static_cast<std::uint64_t>(range.max) - static_cast<std::uint64_t>(range.min);
}

constexpr unsigned bits_for(Range range) { return static_cast<unsigned>(std::bit_width(spread(range))); }

// Holds a value as its distance from `base`. A field of no bits is the constant `base` and touches no word.
struct BitField {
  Value base = 0;
  std::uint64_t mask = 0;
  std::uint32_t word = 0;
  std::uint32_t shift = 0;

  [[nodiscard]] Value read(const std::uint64_t* words) const {
    if (mask == 0) return base;
    return static_cast<Value>(static_cast<std::uint64_t>(base) + (words[word] >> shift & mask));
  }
  // The field must be zero, or hold this value already.
  void write(std::uint64_t* words, Value value) const {
    if (mask != 0) words[word] |= spread({base, value}) << shift;
  }
  friend bool operator==(const BitField&, const BitField&) = default;
};

// Lays fields one after another; none straddles two words.
class FieldPacker {
 public:
  BitField add(Range range) {
    const unsigned width = bits_for(range);
    if (width == 0) return {range.min};
    if (bits_ % 64 + width > 64) bits_ = words() * 64;
    const BitField field{range.min, ~std::uint64_t{0} >> (64 - width), static_cast<std::uint32_t>(bits_ / 64),
                         static_cast<std::uint32_t>(bits_ % 64)};
    bits_ += width;
    return field;
  }
  [[nodiscard]] std::size_t bits() const { return bits_; }
  [[nodiscard]] std::size_t words() const { return (bits_ + 63) / 64; }

 private:
  std::size_t bits_ = 0;
};

}  // namespace stcsp::detail
