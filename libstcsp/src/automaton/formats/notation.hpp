// The forms in which an automaton is written. Each is a header, any number of runs of states, and a footer. A run needs
// nothing but its own states, so threads or processes can write their runs apart and join the bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>

#include "automaton/state_run.hpp"
#include "io/text/text_buffer.hpp"
#include "stcsp/formats.hpp"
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

Outline outline_of(const AutomatonData& automaton);

struct Notation {
  void (*header)(TextBuffer&, const Outline&);
  void (*states)(TextBuffer&, const StateRun&, Budget&);
  void (*footer)(TextBuffer&, const Outline&);
  bool compressed = false;
};

Notation json_notation();
Notation dot_notation();
Notation hoa_notation();
Notation binary_notation();
// None for a format that needs the whole automaton at once.
std::optional<Notation> notation_of(Format format);

// Loads each state once. Only the calling thread touches `out`.
void write_in_notation(std::ostream& out, const StateSource& source, const Notation& notation, Budget& budget);

}  // namespace stcsp::detail
