#include "automaton/minimize/split_labels.hpp"

#include <algorithm>
#include <mutex>

#include "automaton/builder.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

void read_labels(const AutomatonData& source, std::size_t state, std::size_t words, std::vector<std::uint64_t>& labels,
                 Budget& budget) {
  const std::size_t count = source.first_edge[state + 1] - source.first_edge[state];
  extend_within(labels, count * words, budget);
  source.labels.read(source.first_edge[state], count, words, labels.data());
}

// The bits in which two edges of some state differ.
std::vector<std::uint64_t> find_varying_bits(const AutomatonData& source, Budget& budget) {
  constexpr std::size_t kStatesPerTask = 2048;
  std::vector<std::uint64_t> all(source.layout.words);
  std::mutex mutex;
  parallel_for(source.state_count(), kStatesPerTask, budget, [&](std::size_t begin, std::size_t end) {
    std::vector<std::uint64_t> varying(all.size());
    std::vector<std::uint64_t> labels;
    for (std::size_t state = begin; state < end; ++state) {
      const std::size_t first = source.first_edge[state];
      const std::size_t count = source.first_edge[state + 1] - first;
      const std::size_t words =
          source.labels.share_a_row(first, first + count) ? source.labels.own_words() : all.size();
      read_labels(source, state, words, labels, budget);
      for (std::size_t word = 0; word < words; ++word) {
        std::uint64_t bits = 0;
        for (std::size_t edge = 1; edge < count; ++edge) bits |= labels[edge * words + word] ^ labels[word];
        varying[word] |= bits;
      }
    }
    const std::lock_guard lock(mutex);
    for (std::size_t word = 0; word < all.size(); ++word) all[word] |= varying[word];
  });
  return all;
}

}  // namespace

SplitLabels::SplitLabels(const AutomatonData& source, Budget& budget) : source_(source) {
  const std::vector<std::uint64_t> varying_bits = find_varying_bits(source, budget);
  const std::vector<LabelLayout::Bounds>& fields = source.layout.variables;
  for (const LabelLayout::Bounds& bounds : fields) {
    varies_.push_back(bounds.touch(varying_bits.data()));
    for (const BitField& field : {bounds.min, bounds.max}) {
      if (field.mask == 0) continue;
      if (varies_.back()) {
        source_words_ = std::max<std::size_t>(source_words_, field.word + 1);
      } else {
        fixed_bits_.resize(source.layout.words);
        fixed_bits_[field.word] |= field.mask << field.shift;
      }
    }
  }

  FieldPacker packer;
  layout_.variables.resize(fields.size());
  for (std::size_t variable = 0; variable < fields.size(); ++variable) {
    if (varies_[variable]) layout_.variables[variable].min = packer.add(source.variables[variable].range);
    variable_at_.resize(packer.bits(), variable);
  }
  for (std::size_t variable = 0; variable < fields.size(); ++variable) {
    if (varies_[variable]) layout_.variables[variable].max = packer.add(source.variables[variable].range);
  }
  layout_.words = packer.words();
  layout_.own_bits = packer.bits();
  mover_ = FieldMover(layout_.words);
  for (const auto bound : {&LabelLayout::Bounds::min, &LabelLayout::Bounds::max}) {
    for (std::size_t variable = 0; variable < fields.size(); ++variable) {
      mover_.add(fields[variable].*bound, layout_.variables[variable].*bound);
    }
  }
}

LabelLayout SplitLabels::whole_layout() const {
  LabelLayout whole = layout_;
  whole.words += fixed_bits_.size();
  for (std::size_t variable = 0; variable < varies_.size(); ++variable) {
    if (varies_[variable]) continue;
    auto& [low, high] = whole.variables[variable] = source_.layout.variables[variable];
    for (BitField* field : {&low, &high}) {
      if (field->mask != 0) field->word += static_cast<std::uint32_t>(layout_.words);
    }
  }
  return whole;
}

void SplitLabels::read_source(std::size_t state, std::vector<std::uint64_t>& labels, Budget& budget) const {
  read_labels(source_, state, source_words_, labels, budget);
}

void SplitLabels::read_fixed_part(std::size_t state, std::vector<std::uint64_t>& part) const {
  part.assign(fixed_bits_.size(), 0);
  if (source_.first_edge[state] == source_.first_edge[state + 1]) return;
  source_.labels.read(source_.first_edge[state], 1, part.size(), part.data());
  for (std::size_t word = 0; word < part.size(); ++word) part[word] &= fixed_bits_[word];
}

}  // namespace stcsp::detail
