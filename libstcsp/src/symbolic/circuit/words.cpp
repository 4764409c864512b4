#include "symbolic/circuit/words.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/bit_field.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kMinusOne = ~std::uint64_t{0};

constexpr std::uint64_t as_unsigned(Value value) { return static_cast<std::uint64_t>(value); }
constexpr std::uint64_t absolute(Value value) { return value < 0 ? 0 - as_unsigned(value) : as_unsigned(value); }

Wires constant_bits(std::uint64_t value, std::size_t width) {
  Wires bits(width);
  for (std::size_t place = 0; place < width; ++place) bits[place] = constant_wire((value >> place & 1U) != 0);
  return bits;
}

}  // namespace

void WordSum::add(Wire wire, std::uint64_t factor) {
  // -k * b is k * (not b) - k, which sets fewer columns.
  if (static_cast<Value>(factor) < 0) {
    constant_ += factor;
    wire = ~wire;
    factor = 0 - factor;
  }
  if (wire == Wire::True) {
    constant_ += factor;
  } else if (wire != Wire::False) {
    summands_.push_back({wire, factor});
  }
}

void WordSum::add(const BitVector& word, std::uint64_t factor) {
  constant_ += as_unsigned(word.range.min) * factor;
  for (std::size_t place = 0; place < word.bits.size(); ++place) add(word.bits[place], factor << place);
}

Wires WordSum::bits(Value base, unsigned width) const {
  Wires result = constant_bits(constant_ - as_unsigned(base), width);
  Wires carries;
  for (unsigned place = 0; place < width; ++place) {
    Wires column;
    for (const Summand& summand : summands_) {
      if ((summand.factor >> place & 1U) != 0) column.push_back(summand.wire);
    }
    column.insert(column.end(), carries.begin(), carries.end());
    if (result[place] == Wire::True || column.empty()) column.push_back(result[place]);
    carries.clear();
    for (std::size_t at = 0; at + 1 < column.size();) {
      const Wire a = column[at++];
      const Wire b = column[at++];
      const Wire c = at < column.size() ? column[at++] : Wire::False;
      const Wire odd = gates_.differ(a, b);
      column.push_back(gates_.differ(odd, c));
      if (node_of(c) == 0) {
        carries.push_back(c == Wire::True ? gates_.either(a, b) : gates_.both(a, b));
      } else {
        carries.push_back(gates_.choose(odd, c, a));
      }
    }
    result[place] = column.back();
  }
  return result;
}

BitVector WordSum::word(Range range) const { return {range, bits(range.min, bits_for(range))}; }

BitVector WordLogic::fit(const BitVector& word, Range range) {
  if (word.bits.empty()) return {range, constant_bits(spread({range.min, word.range.min}), bits_for(range))};
  if (word.range.min == range.min) {
    BitVector fitted{range, word.bits};
    fitted.bits.resize(bits_for(range), Wire::False);
    return fitted;
  }
  WordSum sum(gates_);
  sum.add(word);
  return sum.word(range);
}

BitVector WordLogic::choose(Wire condition, const BitVector& then, const BitVector& otherwise, Range range) {
  BitVector chosen = fit(then, range);
  const BitVector other = fit(otherwise, range);
  for (std::size_t place = 0; place < chosen.bits.size(); ++place) {
    chosen.bits[place] = gates_.choose(condition, chosen.bits[place], other.bits[place]);
  }
  return chosen;
}

BitVector WordLogic::multiply(const BitVector& a, const BitVector& b, Range range) {
  WordSum sum(gates_);
  sum.add(a, as_unsigned(b.range.min));
  for (std::size_t row = 0; row < b.bits.size(); ++row) {
    sum.add(b.bits[row], as_unsigned(a.range.min) << row);
    for (std::size_t place = 0; place < a.bits.size() && row + place < bits_for(range); ++place) {
      sum.add(gates_.both(a.bits[place], b.bits[row]), std::uint64_t{1} << (row + place));
    }
  }
  return sum.word(range);
}

Wires WordLogic::magnitude(const BitVector& a, Wire negative) {
  const auto width = static_cast<unsigned>(std::bit_width(std::max(absolute(a.range.min), absolute(a.range.max))));
  WordSum plus(gates_);
  WordSum minus(gates_);
  plus.add(a);
  minus.add(a, kMinusOne);
  Wires bits = plus.bits(0, width);
  if (negative == Wire::False) return bits;
  const Wires opposite = minus.bits(0, width);
  for (unsigned place = 0; place < width; ++place) bits[place] = gates_.choose(negative, opposite[place], bits[place]);
  return bits;
}

// In two's complement, -m is (not m) + 1.
BitVector WordLogic::with_sign(const Wires& magnitude, Wire negative, Range range) {
  WordSum sum(gates_);
  for (std::size_t place = 0; place < bits_for(range); ++place) {
    const Wire bit = place < magnitude.size() ? magnitude[place] : Wire::False;
    sum.add(gates_.differ(bit, negative), std::uint64_t{1} << place);
  }
  sum.add(negative, 1);
  return sum.word(range);
}

BitVector WordLogic::abs(const BitVector& a, Range range) {
  return with_sign(magnitude(a, less(a, constant_word(0))), Wire::False, range);
}

// Long division of the magnitudes.
BitVector WordLogic::division(const BitVector& a, const BitVector& b, Range range, bool remainder) {
  const Wire a_negative = less(a, constant_word(0));
  const Wire b_negative = less(b, constant_word(0));
  Wires quotient = magnitude(a, a_negative);
  Wires divisor = magnitude(b, b_negative);
  const Wire defined = gates_.any(divisor);
  Wires rest(divisor.size(), Wire::False);
  divisor.push_back(Wire::False);
  for (std::size_t place = quotient.size(); place-- > 0;) {
    rest.insert(rest.begin(), quotient[place]);
    quotient[place] = ~below(rest, divisor);
    rest.pop_back();
    Wire borrow = Wire::False;
    for (std::size_t at = 0; at < rest.size(); ++at) {
      const Wire odd = gates_.differ(rest[at], divisor[at]);
      rest[at] = gates_.choose(quotient[place], gates_.differ(odd, borrow), rest[at]);
      borrow = gates_.choose(odd, divisor[at], borrow);
    }
  }
  Wires& result = remainder ? rest : quotient;
  for (Wire& bit : result) bit = gates_.both(bit, defined);
  return with_sign(result, remainder ? a_negative : gates_.differ(a_negative, b_negative), range);
}

Wire WordLogic::below(std::span<const Wire> a, std::span<const Wire> b) {
  Wire result = Wire::False;
  for (std::size_t place = 0; place < a.size(); ++place) {
    result = gates_.choose(a[place], gates_.both(b[place], result), gates_.either(b[place], result));
  }
  return result;
}

Wire WordLogic::equal(const BitVector& a, const BitVector& b) {
  if (a.range.max < b.range.min || b.range.max < a.range.min) return Wire::False;
  const Range hull = joint_hull(a.range, b.range);
  const Wires left = fit(a, hull).bits;
  return gates_.equal(left, fit(b, hull).bits);
}

Wire WordLogic::less(const BitVector& a, const BitVector& b) {
  if (a.range.max < b.range.min) return Wire::True;
  if (a.range.min >= b.range.max) return Wire::False;
  const Range hull = joint_hull(a.range, b.range);
  const Wires left = fit(a, hull).bits;
  return below(left, fit(b, hull).bits);
}

Wire WordLogic::inside(const BitVector& a, Range range) {
  if (range.min == range.max) return equal(a, constant_word(range.min));
  const Wire too_low = less(a, constant_word(range.min));
  return gates_.both(~too_low, ~less(constant_word(range.max), a));
}

Wire WordLogic::well_formed(const BitVector& a) {
  return ~below(constant_bits(spread(a.range), a.bits.size()), a.bits);
}

Wire WordLogic::at_least(std::span<const Wire> wires, std::size_t count) {
  if (count > wires.size()) return Wire::False;
  Wires reached(count + 1, Wire::False);
  reached[0] = Wire::True;
  for (std::size_t done = 1; done <= wires.size(); ++done) {
    const std::size_t left = wires.size() - done;
    for (std::size_t level = std::min(count, done); level > 0 && level + left >= count; --level) {
      reached[level] = gates_.either(reached[level], gates_.both(wires[done - 1], reached[level - 1]));
    }
  }
  return reached[count];
}

}  // namespace stcsp::detail
