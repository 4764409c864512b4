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

struct PhaseChoices {
  Phase phase;
  std::vector<Term> order;  // the input of each choice
  std::vector<Choice<Term>> choices;
  Term last_check = Term::True;
  std::vector<Term> scanned_for;  // for each choice, a constraint that was not solved for it and is checked; or True
  std::optional<MoveSet> moves;
  std::optional<Network> network;  // for propagation at run time
};

// The tries of a step, which its phases share.
struct TrieShelf {
  std::vector<Trie> tries;
  std::map<std::pair<std::uint32_t, std::vector<std::size_t>>, std::optional<std::uint32_t>> by_table_and_order;
};

PhaseChoices analyse_phase(TransitionSystem& system, Range times, TrieShelf& shelf, Budget& budget);

// Replaces each table by a walk down a trie, whose columns come in the order in which they become known.
void walk_tables(Terms& terms, PhaseChoices& analysis, TrieShelf& shelf, Budget& budget);

}  // namespace stcsp::detail
