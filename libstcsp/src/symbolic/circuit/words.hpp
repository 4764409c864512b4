// Integers as wires. A word holds its distance from the least value of its range, so [-3, 4] takes three bits and
// there is no sign. Every result is computed modulo 2^width in the width of its own range. That is exact because the
// range holds the result, and for the full range it wraps as the terms do.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/values.hpp"
#include "symbolic/circuit/gates.hpp"

namespace stcsp::detail {

struct Word {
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

inline Word constant_word(Value value) { return {{value, value}, {}}; }
inline Word truth_word(Wire wire) { return {{0, 1}, {wire}}; }

// A sum of multiples of words, added column by column.
class WordSum {
 public:
  explicit WordSum(Gates& gates) : gates_(gates) {}

  void add(Wire wire, std::uint64_t factor);
  void add(const Word& word, std::uint64_t factor = 1);
  // The sum less `base`, modulo 2^width.
  [[nodiscard]] Wires bits(Value base, unsigned width) const;
  [[nodiscard]] Word word(Range range) const;

 private:
  struct Summand {
    Wire wire;
    std::uint64_t factor;
  };

  Gates& gates_;
  std::vector<Summand> summands_;
  std::uint64_t constant_ = 0;
};

// A result means nothing if it lies outside `range`.
class WordLogic {
 public:
  explicit WordLogic(Gates& gates) : gates_(gates) {}

  Word fit(const Word& word, Range range);
  Word choose(Wire condition, const Word& then, const Word& otherwise, Range range);
  Word multiply(const Word& a, const Word& b, Range range);
  // Both round toward zero, and give 0 for a divisor of 0.
  Word divide(const Word& a, const Word& b, Range range) { return division(a, b, range, false); }
  Word modulo(const Word& a, const Word& b, Range range) { return division(a, b, range, true); }
  Word abs(const Word& a, Range range);

  Wire equal(const Word& a, const Word& b);
  Wire less(const Word& a, const Word& b);
  Wire inside(const Word& a, Range range);
  // Whether the bits of a word of leaves stand for a value of its range.
  Wire well_formed(const Word& a);
  // A sequential counter, which propagates better than adders do.
  Wire at_least(std::span<const Wire> wires, std::size_t count);

 private:
  Wire below(std::span<const Wire> a, std::span<const Wire> b);
  Wires magnitude(const Word& a, Wire negative);
  Word with_sign(const Wires& magnitude, Wire negative, Range range);
  Word division(const Word& a, const Word& b, Range range, bool remainder);

  Gates& gates_;
};

}  // namespace stcsp::detail
