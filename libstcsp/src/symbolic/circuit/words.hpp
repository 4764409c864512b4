// Integers as wires. A word holds its distance from the least value of its range, so [-3, 4] takes three bits and
// there is no sign. Every result is computed modulo 2^width in the width of its own range. That is exact because the
// range holds the result, and for the full range it wraps as the terms do.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/values.hpp"
#include "support/bit_field.hpp"
#include "symbolic/circuit/gates.hpp"

namespace stcsp::detail {

struct BitVector {
  Range range;
  Wires bits;  // the least significant first

  // `is_set` gives the value of a wire.
  template <class IsSet>
  [[nodiscard]] Value read(const IsSet& is_set) const {
    auto value = static_cast<std::uint64_t>(range.min);
    for (std::size_t place = 0; place < bits.size(); ++place) {
      if (is_set(bits[place])) value += std::uint64_t{1} << place;
    }
    return static_cast<Value>(value);
  }
};

inline BitVector constant_word(Value value) { return {{value, value}, {}}; }
inline BitVector truth_word(Wire wire) { return {{0, 1}, {wire}}; }

// A sum of multiples of words, added column by column.
class WordSum {
 public:
  explicit WordSum(Gates& gates) : gates_(gates) {}

  void add(Wire wire, std::uint64_t factor);
  void add(const BitVector& word, std::uint64_t factor = 1);
  // The sum less `base`, modulo 2^width.
  [[nodiscard]] Wires bits(Value base, unsigned width) const;
  [[nodiscard]] BitVector word(Range range) const;

 private:
  struct Summand {
    Wire wire;
    std::uint64_t factor;
  };

  Gates& gates_;
  std::vector<Summand> summands_;
  std::uint64_t constant_ = 0;
};

inline BitVector word_of_leaves(Range range, Gates& gates) {
  BitVector word{range, Wires(bits_for(range))};
  for (Wire& bit : word.bits) bit = gates.add_leaf();
  return word;
}

// A result means nothing if it lies outside `range`.
class WordLogic {
 public:
  explicit WordLogic(Gates& gates) : gates_(gates) {}

  BitVector fit(const BitVector& word, Range range);
  BitVector choose(Wire condition, const BitVector& then, const BitVector& otherwise, Range range);
  BitVector multiply(const BitVector& a, const BitVector& b, Range range);
  // Both round toward zero, and give 0 for a divisor of 0.
  BitVector divide(const BitVector& a, const BitVector& b, Range range) { return division(a, b, range, false); }
  BitVector modulo(const BitVector& a, const BitVector& b, Range range) { return division(a, b, range, true); }
  BitVector abs(const BitVector& a, Range range);

  Wire equal(const BitVector& a, const BitVector& b);
  Wire less(const BitVector& a, const BitVector& b);
  Wire inside(const BitVector& a, Range range);
  // Whether the bits of a word of leaves stand for a value of its range.
  Wire well_formed(const BitVector& a);
  // A sequential counter, which propagates better than adders do.
  Wire at_least(std::span<const Wire> wires, std::size_t count);

 private:
  Wire below(std::span<const Wire> a, std::span<const Wire> b);
  Wires magnitude(const BitVector& a, Wire negative);
  BitVector with_sign(const Wires& magnitude, Wire negative, Range range);
  BitVector division(const BitVector& a, const BitVector& b, Range range, bool remainder);

  Gates& gates_;
};

}  // namespace stcsp::detail
