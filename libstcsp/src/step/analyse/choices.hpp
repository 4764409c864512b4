// How a phase makes its children: a list of choices, each among values that the earlier ones leave.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "step/analyse/choice.hpp"
#include "step/analyse/phase.hpp"
#include "step/moves/moves.hpp"
#include "step/propagate/network.hpp"
#include "step/trie.hpp"

namespace stcsp::detail {

// How a choice came about. Only people read this.
struct ChoiceNotes {
  struct Constraints {
    Term first = Term::True;
    std::size_t count = 0;

    void add(Term constraint) {
      if (count++ == 0) first = constraint;
    }
  };

  Constraints narrowing;  // those that rule values out before they are tried
  Constraints checked;    // those that each value is then checked against
};

struct PhaseChoices {
  Range times;
  Phase phase;
  std::vector<Term> order;  // the input of each choice
  std::vector<Choice<Term>> choices;
  Term last_check = Term::True;
  std::vector<ChoiceNotes> notes;  // for each choice
  std::optional<MoveSet> moves;
  std::optional<Network> network;  // for propagation at run time
};

// The tries of a step, which its phases share.
struct TrieCache {
  std::vector<Trie> tries;
  std::map<std::pair<std::uint32_t, std::vector<std::size_t>>, std::optional<std::uint32_t>> by_table_and_order;
};

// The first two times and the steady state each get a phase of their own. The phases are in order of time.
std::vector<PhaseChoices> analyse_phases(TransitionSystem& system, TrieCache& cache, Budget& budget);

// Replaces each table by a walk down a trie, whose columns come in the order in which they become known.
void walk_tables(Terms& terms, PhaseChoices& analysis, TrieCache& cache, Budget& budget);

}  // namespace stcsp::detail
