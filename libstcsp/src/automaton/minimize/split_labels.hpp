// The labels of a minimal automaton, and what can be done to them without unpacking.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/field_mover.hpp"

namespace stcsp::detail {

// A variable is fixed if all edges of each state agree on it, as on the marking of a Petri net. Minimising compares the
// fixed part once for each state, and works on the edges with the varying variables alone.
//
// Of those, all the least values come first and then all the greatest. The solver gives most variables one field for
// both, so its label turns into one of these by a few shifts of whole words.
class SplitLabels {
 public:
  SplitLabels(const AutomatonData& source, Budget& budget);

  [[nodiscard]] bool varies(std::size_t variable) const { return varies_[variable]; }
  // Of the varying variables. A fixed one has no bits here.
  [[nodiscard]] const LabelLayout& layout() const { return layout_; }
  // That layout, and then the words of the fixed part.
  [[nodiscard]] LabelLayout whole_layout() const;

  // The first words of a source label, which hold all varying variables.
  [[nodiscard]] std::size_t source_words() const { return source_words_; }
  // Reads that many words of each label of a state.
  void read_source(std::size_t state, std::vector<std::uint64_t>& labels, Budget& budget) const;
  void convert(const std::uint64_t* from, std::size_t count, std::uint64_t* to) const {
    mover_.convert(from, source_words_, count, to);
  }
  // A source label with the varying bits cleared. It has no word if no variable is fixed, and is zero with no edge.
  void read_fixed_part(std::size_t state, std::vector<std::uint64_t>& part) const;

  // The first variable whose least values differ. The labels must not overlap.
  [[nodiscard]] std::size_t first_difference(const std::uint64_t* left, const std::uint64_t* right) const {
    std::size_t word = 0;
    while (left[word] == right[word]) ++word;
    return variable_at_[64 * word + std::countr_zero(left[word] ^ right[word])];
  }
  // By their least letters. The labels must be one and the same, or not overlap.
  [[nodiscard]] bool earlier(const std::uint64_t* left, const std::uint64_t* right) const {
    if (left == right) return false;
    const BitField& field = layout_.variables[first_difference(left, right)].min;
    return (left[field.word] >> field.shift & field.mask) < (right[field.word] >> field.shift & field.mask);
  }
  [[nodiscard]] bool differ_only_in(std::size_t variable, const std::uint64_t* left, const std::uint64_t* right) const {
    const auto& [low, high] = layout_.variables[variable];
    for (std::size_t word = 0; word < layout_.words; ++word) {
      if (((left[word] ^ right[word]) & ~(bits_in(low, word) | bits_in(high, word))) != 0) return false;
    }
    return true;
  }
  // Extends the range of `left` by that of `right`, if this begins just after it.
  bool join(std::size_t variable, std::uint64_t* left, const std::uint64_t* right) const {
    const auto& [low, high] = layout_.variables[variable];
    if (high.read(left) + 1 != low.read(right)) return false;
    left[high.word] ^= (left[high.word] ^ right[high.word]) & high.mask << high.shift;
    return true;
  }

 private:
  static std::uint64_t bits_in(const BitField& field, std::size_t word) {
    return field.word == word ? field.mask << field.shift : 0;
  }

  const AutomatonData& source_;
  std::vector<bool> varies_;
  LabelLayout layout_;
  std::size_t source_words_ = 0;
  FieldMover mover_;
  std::vector<std::uint64_t> fixed_bits_;
  std::vector<std::size_t> variable_at_;  // for each bit of the least values
};

}  // namespace stcsp::detail
