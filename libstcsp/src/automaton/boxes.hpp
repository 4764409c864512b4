// Sets of letters, each given by a range in every dimension.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/grow.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {

using BoxId = std::uint32_t;
using Box = std::span<const Range>;

// A list of boxes of one dimension, which may be 0.
class Boxes {
 public:
  void reset(std::size_t dimensions) {
    dimensions_ = dimensions;
    size_ = 0;
  }
  // Call it before add() where the boxes may grow without bound.
  void make_room(Budget& budget) { detail::make_room(ranges_, dimensions_, &budget); }
  // The new box holds stale values.
  std::span<Range> add() {
    if (ranges_.size() < ++size_ * dimensions_) ranges_.resize(size_ * dimensions_);
    return (*this)[size_ - 1];
  }
  // Adds an edge's label, reduced to `variables` in their order.
  void add_label(const AutomatonData& automaton, std::size_t edge, std::span<const std::size_t> variables) {
    const std::span<Range> box = add();
    for (std::size_t at = 0; at < variables.size(); ++at) box[at] = automaton.range(edge, variables[at]);
  }
  void add_labels_of(const AutomatonData& automaton, StateId state, std::span<const std::size_t> variables) {
    for (std::size_t edge = automaton.first_edge[state]; edge < automaton.first_edge[state + 1]; ++edge) {
      add_label(automaton, edge, variables);
    }
  }
  void truncate(std::size_t size) { size_ = size; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t dimensions() const { return dimensions_; }
  std::span<Range> operator[](std::size_t box) { return {ranges_.data() + box * dimensions_, dimensions_}; }
  Box operator[](std::size_t box) const { return {ranges_.data() + box * dimensions_, dimensions_}; }

 private:
  std::vector<Range> ranges_;
  std::size_t dimensions_ = 0;
  std::size_t size_ = 0;
};

// 0, 1, ... for each variable.
inline std::vector<std::size_t> all_variables(const AutomatonData& automaton) {
  std::vector<std::size_t> variables(automaton.variables.size());
  for (std::size_t variable = 0; variable < variables.size(); ++variable) variables[variable] = variable;
  return variables;
}

inline bool boxes_meet(Box left, Box right) {
  return std::ranges::equal(left, right,
                            [](Range one, Range other) { return one.min <= other.max && other.min <= one.max; });
}

}  // namespace stcsp::detail
