// Turns the labels of some edges into boxes, and boxes back into labels.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "automaton/boxes.hpp"
#include "automaton/builder.hpp"

namespace stcsp::detail {

// The variables on which all the edges agree, often most of them, stay out of the boxes.
class EdgeBoxes {
 public:
  // `layout` is that of the EdgeList.
  EdgeBoxes(const AutomatonData& automaton, const LabelLayout& layout, Budget& budget);

  // A box for each of `edges`, which must not be empty. Valid until the next call.
  const Boxes& load(std::span<const std::size_t> edges);
  // Adds an edge with the ranges of `box`, and those on which the loaded edges agree.
  void append(Box box, StateId target, EdgeList& out) const;

 private:
  void read_labels(std::span<const std::size_t> edges);
  void part_variables();

  const AutomatonData& automaton_;
  const LabelLayout& layout_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<std::uint64_t> labels_;
  std::vector<std::uint64_t> differing_bits_;
  std::vector<std::uint64_t> common_label_;
  std::vector<std::size_t> varying_;
  Boxes boxes_;
};

}  // namespace stcsp::detail
