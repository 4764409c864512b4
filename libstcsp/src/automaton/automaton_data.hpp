// The arrays behind an Automaton.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stcsp/automaton.hpp"
#include "support/label_layout.hpp"
#include "support/packed_labels.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

// With no solution there is no state, and all four buffers may be empty.
struct AutomatonData {
  std::vector<Variable> variables;
  LabelLayout layout;
  StateId initial = 0;
  Buffer<std::uint8_t> accepting;    // for each state
  Buffer<std::uint64_t> first_edge;  // for each state, and the number of edges last
  Buffer<StateId> targets;           // for each edge
  PackedLabels labels;               // for each edge
  std::optional<Game> strategy;
  bool recurring = false;    // it need not be weak, and its files say version 2
  bool assumptions = false;  // it comes from a model with assumptions, or is a strategy for one

  [[nodiscard]] std::size_t state_count() const { return accepting.size(); }
  [[nodiscard]] std::size_t edge_count() const { return targets.size(); }
  [[nodiscard]] Range range(std::size_t edge, std::size_t variable) const {
    const auto& [low, high] = layout.variables[variable];
    const Value least = labels.value(edge, low);
    return {least, high == low ? least : labels.value(edge, high)};
  }
  [[nodiscard]] bool reads(std::size_t edge, const Letter& letter) const {
    for (std::size_t variable = 0; variable < letter.size(); ++variable) {
      if (!range(edge, variable).contains(letter[variable])) return false;
    }
    return true;
  }
};

}  // namespace stcsp::detail
