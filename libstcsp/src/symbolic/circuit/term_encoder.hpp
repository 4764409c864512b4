// Turns the terms of a transition system into gates.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "symbolic/circuit/words.hpp"

namespace stcsp::detail {

class TermEncoder {
 public:
  // The spans give the words of the leaves, and must outlive the encoder.
  TermEncoder(const Terms& terms, Gates& gates, std::span<const BitVector> registers, std::span<const BitVector> inputs)
      : terms_(terms), gates_(gates), logic_(gates), registers_(registers), inputs_(inputs) {}

  // Both throw UnsuitableEngine for a term that calls the host.
  BitVector word(Term term, Range range);
  Wire truth(Term term);

 private:
  [[nodiscard]] const BitVector& known(Term term) const { return words_[places_[number(term)] - 1]; }
  [[nodiscard]] const BitVector& operand(Term term, std::size_t place) const {
    return known(terms_.operand(term, place));
  }
  Wire known_truth(Term term) { return logic_.fit(known(term), kTruthValues).bits[0]; }

  BitVector encode(Term term);
  BitVector sum(Term term);
  BitVector indexed(const BitVector& index, std::size_t size, Range range,
                    const std::function<BitVector(std::size_t)>& element);
  Wire equal(Term a, Term b);
  Wire less(Term a, Term b);
  std::optional<Wire> count_exceeds(Term sum, Value bound, bool or_equals);
  Wire table(Term term);
  Wire all_different(Term term);

  const Terms& terms_;
  Gates& gates_;
  WordLogic logic_;
  std::span<const BitVector> registers_;
  std::span<const BitVector> inputs_;
  std::vector<std::uint32_t> places_;  // for each term, its place in `words_` plus 1, or 0
  std::vector<BitVector> words_;
};

}  // namespace stcsp::detail
