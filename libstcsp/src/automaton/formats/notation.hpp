// The text forms of an automaton. Each is a header, any number of runs of states, and a footer. A run needs nothing
// but its own states, so threads or processes can spell their runs apart and join the text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>

#include "automaton/automaton_data.hpp"
#include "automaton/formats/text_buffer.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// What is known of the whole automaton.
struct Outline {
  std::span<const Variable> variables;
  std::uint64_t state_count = 0;
  std::uint64_t initial = 0;
  const Game* strategy = nullptr;
  bool recurring = false;  // these two as in AutomatonData
  bool assumptions = false;
};

// The states `begin` to `end` of `part`, which are numbered from `first_number` on. Targets are written as they are.
struct StateRun {
  const AutomatonData& part;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::uint64_t first_number = 0;
  const std::uint64_t* wide_targets = nullptr;  // in place of `part.targets`, for state numbers past 32 bits

  [[nodiscard]] std::uint64_t target(std::size_t edge) const {
    return wide_targets != nullptr ? wide_targets[edge] : part.targets[edge];
  }
};

struct Notation {
  void (*header)(TextBuffer&, const Outline&);
  void (*states)(TextBuffer&, const StateRun&, Budget&);
  void (*footer)(TextBuffer&, const Outline&);
};

Notation json_notation();
Notation dot_notation();
Notation hoa_notation();

void write_in_notation(std::ostream& out, const AutomatonData& automaton, const Notation& notation, Budget& budget);

}  // namespace stcsp::detail
