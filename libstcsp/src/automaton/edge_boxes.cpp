#include "automaton/edge_boxes.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

void write_range(const LabelLayout::Bounds& fields, std::uint64_t* label, Range range) {
  fields.min.write(label, range.min);
  fields.max.write(label, range.max);
}

}  // namespace

EdgeBoxes::EdgeBoxes(const AutomatonData& automaton, const LabelLayout& layout, Budget& budget)
    : automaton_(automaton),
      layout_(layout),
      budget_(budget),
      ticker_(budget),
      differing_bits_(automaton.layout.words),
      common_label_(layout.words) {}

void EdgeBoxes::part_variables(std::span<const std::size_t> edges) {
  const std::uint64_t* first = automaton_.label(edges.front());
  for (std::size_t word = 0; word < differing_bits_.size(); ++word) {
    std::uint64_t bits = 0;
    for (const std::size_t edge : edges) bits |= automaton_.label(edge)[word] ^ first[word];
    differing_bits_[word] = bits;
  }
  std::ranges::fill(common_label_, 0);
  varying_.clear();
  const auto differs = [&](const BitField& field) { return field.read(differing_bits_.data()) != field.base; };
  const std::span<const LabelLayout::Bounds> fields = automaton_.layout.variables;
  for (std::size_t variable = 0; variable < fields.size(); ++variable) {
    if (differs(fields[variable].min) || differs(fields[variable].max)) {
      varying_.push_back(variable);
    } else {
      write_range(layout_.variables[variable], common_label_.data(), automaton_.layout.read(first, variable));
    }
  }
}

const Boxes& EdgeBoxes::load(std::span<const std::size_t> edges) {
  part_variables(edges);
  boxes_.reset(varying_.size());
  for (const std::size_t edge : edges) {
    ticker_.tick();
    boxes_.add_label(automaton_, edge, varying_);
  }
  return boxes_;
}

void EdgeBoxes::append(Box box, StateId target, EdgeList& out) const {
  reserve_more(out.labels, layout_.words, budget_);
  out.targets.push_back(target);
  for (const std::uint64_t word : common_label_) out.labels.push_back(word);
  std::uint64_t* label = out.labels.data() + (out.labels.size() - layout_.words);
  for (std::size_t at = 0; at < varying_.size(); ++at) write_range(layout_.variables[varying_[at]], label, box[at]);
}

}  // namespace stcsp::detail
