#include "automaton/minimize/split_labels.hpp"

#include <algorithm>

namespace stcsp::detail {

SplitLabels::SplitLabels(const AutomatonData& source) : source_words_(source.layout.words) {
  FieldPacker packer;
  layout_.variables.resize(source.variables.size());
  for (std::size_t variable = 0; variable < source.variables.size(); ++variable) {
    layout_.variables[variable].min = packer.add(source.variables[variable].range);
    variable_at_.resize(packer.bits(), variable);
  }
  for (std::size_t variable = 0; variable < source.variables.size(); ++variable) {
    layout_.variables[variable].max = packer.add(source.variables[variable].range);
  }
  layout_.words = packer.words();
  offsets_.resize(layout_.words);
  for (const auto bound : {&LabelLayout::Bounds::min, &LabelLayout::Bounds::max}) {
    for (std::size_t variable = 0; variable < source.variables.size(); ++variable) {
      add_move(source.layout.variables[variable].*bound, layout_.variables[variable].*bound);
    }
  }
}

// The sums wrap, but every value fits its field, so they come out right.
void SplitLabels::add_move(const BitField& from, const BitField& to) {
  if (to.mask == 0) return;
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

void SplitLabels::convert(const std::uint64_t* from, std::size_t count, std::uint64_t* to) const {
  const std::size_t words = layout_.words;
  const std::size_t source_words = source_words_;
  for (std::size_t word = 0; word < words; ++word) {
    const std::uint64_t offset = offsets_[word];
    for (std::size_t label = 0; label < count; ++label) to[label * words + word] = offset;
  }
  for (const Move move : moves_) {
    for (std::size_t label = 0; label < count; ++label) {
      to[label * words + move.to] += (from[label * source_words + move.from] & move.bits) >> move.down << move.up;
    }
  }
}

}  // namespace stcsp::detail
