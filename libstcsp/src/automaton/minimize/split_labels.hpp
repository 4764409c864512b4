// The labels of a minimal automaton, and what can be done to them without unpacking.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/automaton_data.hpp"

namespace stcsp::detail {

// All the least values come first and then all the greatest. The solver gives most variables one field for both, so
// its label turns into one of these by a few shifts of whole words.
class SplitLabels {
 public:
  explicit SplitLabels(const AutomatonData& source);

  [[nodiscard]] const LabelLayout& layout() const { return layout_; }

  // Converts `count` consecutive labels of the source.
  void convert(const std::uint64_t* from, std::size_t count, std::uint64_t* to) const;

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
  // Adds some bits of a source word, shifted, to a word.
  struct Move {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::uint32_t down = 0;
    std::uint32_t up = 0;
    std::uint64_t bits = 0;
  };

  static std::uint64_t bits_in(const BitField& field, std::size_t word) {
    return field.word == word ? field.mask << field.shift : 0;
  }
  void add_move(const BitField& from, const BitField& to);

  LabelLayout layout_;
  std::size_t source_words_;
  std::vector<Move> moves_;
  std::vector<std::uint64_t> offsets_;    // for each word, what the fields' different bases add
  std::vector<std::size_t> variable_at_;  // for each bit of the least values
};

}  // namespace stcsp::detail
