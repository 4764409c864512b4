// Collects an automaton whose size is not known ahead.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

inline constexpr StateId kNoState = std::numeric_limits<StateId>::max();

// The id of the state that follows `count` others. Throws Stopped when the ids run out.
StateId next_state_id(std::size_t count);

// Edges, with labels in a layout that has room for any box.
struct EdgeList {
  std::vector<StateId> targets;
  std::vector<std::uint64_t> labels;
};

// States are added in the order of their numbers, each after its edges.
class AutomatonCollector {
 public:
  AutomatonCollector(std::vector<Variable> variables, Budget& budget);

  [[nodiscard]] const LabelLayout& layout() const { return result_.layout; }
  [[nodiscard]] std::size_t state_count() const { return accepting_.size(); }

  // `box` must lie within the declared ranges.
  void add_edge(StateId target, std::span<const Range> box);
  void add_edges(const EdgeList& edges);
  void end_state(bool accepting);
  AutomatonData finish(StateId initial) &&;

 private:
  AutomatonData result_;
  Budget& budget_;
  std::vector<std::uint8_t> accepting_;
  std::vector<std::uint64_t> first_edge_{0};
  EdgeList edges_;
};

}  // namespace stcsp::detail
