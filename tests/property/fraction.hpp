// Exact fractions, in which the evaluator computes.
#pragma once

#include <compare>
#include <numeric>

#include "syntax.hpp"

namespace property {

// In lowest terms, with a positive denominator. Whole numbers may use all 64 bits.
struct Fraction {
  Int above = 0;
  Int below = 1;

  Fraction(Int whole = 0) : above(whole) {}
  Fraction(Int numerator, Int denominator) : above(numerator), below(denominator) {
    if (below == 1) return;
    const Int shared = std::gcd(above, below) * (below < 0 ? -1 : 1);
    above /= shared;
    below /= shared;
  }

  friend bool operator==(const Fraction&, const Fraction&) = default;
  friend std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
    return static_cast<__int128>(a.above) * b.below <=> static_cast<__int128>(b.above) * a.below;
  }
  friend Fraction operator+(Fraction a, Fraction b) {
    return {a.above * b.below + b.above * a.below, a.below * b.below};
  }
  friend Fraction operator-(Fraction a, Fraction b) {
    return {a.above * b.below - b.above * a.below, a.below * b.below};
  }
  friend Fraction operator*(Fraction a, Fraction b) { return {a.above * b.above, a.below * b.below}; }
  friend Fraction operator/(Fraction a, Fraction b) { return {a.above * b.below, a.below * b.above}; }
};

// 2.5 for 25 with one place.
inline Fraction unscaled(Int scaled, Int places) {
  Int unit = 1;
  for (; places > 0; --places) unit *= 10;
  return {scaled, unit};
}

// The nearest number with that many places; a half goes away from zero.
inline Fraction rounded(Fraction value, Int places) {
  if (value < 0) return Fraction() - rounded(Fraction() - value, places);
  const Fraction raised = value / unscaled(1, places) + Fraction(1, 2);
  return unscaled(raised.above / raised.below, places);
}

}  // namespace property
