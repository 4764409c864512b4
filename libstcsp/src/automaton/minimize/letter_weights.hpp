// A fingerprint of a set of letters that does not depend on how the set is cut into boxes.
//
// Each value of each variable has a pseudo-random weight modulo the prime 2^61 - 1, a letter weighs the product of its
// values, and a set weighs the sum of its letters. The weight of a value is the difference of two neighbouring hashes,
// so that of a range takes two hashes, and that of a box is the product over its ranges. Equal sets always weigh the
// same; unequal ones almost never do. The variables that a state fixes count once, by a hash of their bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/minimize/split_labels.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

using LetterWeight = std::uint64_t;

inline constexpr LetterWeight kWeightModulus = (LetterWeight{1} << 61) - 1;

constexpr LetterWeight add_weights(LetterWeight left, LetterWeight right) {
  return left + right >= kWeightModulus ? left + right - kWeightModulus : left + right;
}

constexpr LetterWeight multiply_weights(LetterWeight left, LetterWeight right) {
  __extension__ const auto product = static_cast<unsigned __int128>(left) * right;
  return add_weights(static_cast<LetterWeight>(product) & kWeightModulus, static_cast<LetterWeight>(product >> 61));
}

// The finaliser of SplitMix64.
constexpr std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

class LetterWeights {
 public:
  // One thread's working memory.
  struct Scratch {
    std::vector<std::uint64_t> labels;
    std::vector<std::uint64_t> fixed_part;
    std::vector<std::size_t> windows;
  };

  LetterWeights(const AutomatonData& automaton, const SplitLabels& split, std::uint64_t seed, Budget& budget);

  [[nodiscard]] const SplitLabels& split() const { return split_; }
  // Of the varying variables, in a label from SplitLabels::read_source().
  [[nodiscard]] LetterWeight of_label(const std::uint64_t* label) const {
    LetterWeight product = 1;
    for (const Window& window : windows_) product = multiply_weights(product, window.weight(label));
    for (const std::size_t variable : wide_) product = multiply_weights(product, of_variable(label, variable));
    return product;
  }
  // The sum over a state's edges. Windows on which they all agree are multiplied in once.
  [[nodiscard]] LetterWeight of_state(std::size_t state, Scratch& scratch, Ticker& ticker) const;

 private:
  // A few neighbouring bits of the label, with the weight of the variables inside for each pattern of them.
  struct Window {
    std::uint32_t word = 0;
    std::uint32_t shift = 0;
    std::uint64_t mask = 0;
    std::vector<std::size_t> variables;
    std::vector<LetterWeight> weights;

    [[nodiscard]] LetterWeight weight(const std::uint64_t* label) const { return weights[label[word] >> shift & mask]; }
  };

  [[nodiscard]] LetterWeight of_variable(const std::uint64_t* label, std::size_t variable) const;
  void place(std::size_t variable, unsigned window_bits);

  const AutomatonData& automaton_;
  const SplitLabels& split_;
  Budget& budget_;
  std::uint64_t seed_;
  std::vector<std::uint64_t> seeds_;
  std::vector<Window> windows_;
  std::vector<std::size_t> wide_;
};

}  // namespace stcsp::detail
