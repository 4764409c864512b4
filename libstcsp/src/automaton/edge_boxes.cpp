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

void EdgeBoxes::read_labels(std::span<const std::size_t> edges) {
  const std::size_t words = automaton_.layout.words;
  labels_.clear();
  make_room(labels_, edges.size() * words, &budget_);
  labels_.resize(edges.size() * words);
  for (std::size_t begin = 0, end = 1; begin < edges.size(); begin = end++) {
    while (end < edges.size() && edges[end] == edges[end - 1] + 1) ++end;
    automaton_.labels.read(edges[begin], end - begin, words, labels_.data() + begin * words);
  }
}

void EdgeBoxes::part_variables() {
  const std::uint64_t* first = labels_.data();
  const std::size_t words = differing_bits_.size();
  for (std::size_t word = 0; word < words; ++word) {
    std::uint64_t bits = 0;
    for (std::size_t at = word; at < labels_.size(); at += words) bits |= labels_[at] ^ first[word];
    differing_bits_[word] = bits;
  }
  std::ranges::fill(common_label_, 0);
  varying_.clear();
  const std::span<const LabelLayout::Bounds> fields = automaton_.layout.variables;
  for (std::size_t variable = 0; variable < fields.size(); ++variable) {
    if (fields[variable].touch(differing_bits_.data())) {
      varying_.push_back(variable);
    } else {
      write_range(layout_.variables[variable], common_label_.data(), automaton_.layout.read(first, variable));
    }
  }
}

const Boxes& EdgeBoxes::load(std::span<const std::size_t> edges) {
  read_labels(edges);
  part_variables();
  boxes_.reset(varying_.size());
  const LabelLayout& source = automaton_.layout;
  for (std::size_t place = 0; place < edges.size(); ++place) {
    ticker_.tick();
    const std::span<Range> box = boxes_.add();
    const std::uint64_t* label = labels_.data() + place * source.words;
    for (std::size_t at = 0; at < box.size(); ++at) box[at] = source.read(label, varying_[at]);
  }
  return boxes_;
}

void EdgeBoxes::append(Box box, StateId target, EdgeList& out) const {
  make_room(out.labels, layout_.words, &budget_);
  out.targets.push_back(target);
  for (const std::uint64_t word : common_label_) out.labels.push_back(word);
  std::uint64_t* label = out.labels.data() + (out.labels.size() - layout_.words);
  for (std::size_t at = 0; at < varying_.size(); ++at) write_range(layout_.variables[varying_[at]], label, box[at]);
}

}  // namespace stcsp::detail
