// The first states of an automaton as a graph in DOT, with labels that are short enough to read.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct StatePicture {
  std::string dot;
  std::size_t states = 0;  // that it draws
};

// It draws at most `most_states`, and fewer if they have many arrows. `shown` are the places of some variables.
StatePicture picture_of_states(const AutomatonData& automaton, std::span<const std::size_t> shown,
                               std::size_t most_states, bool left_to_right, Budget& budget);

// A value as people read it: by its name, or with its decimal places.
std::string value_text(const Variable& variable, Value value);
// Text for a quoted label.
std::string dot_text(std::string_view text);

}  // namespace stcsp::detail
