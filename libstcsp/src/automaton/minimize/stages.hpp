// Minimising a weak automaton (Löding 2001): colour the states, find the classes of equivalent ones as for a finite
// automaton, and keep one state of each class.
#pragma once

#include <cstdint>
#include <optional>

#include "automaton/automaton_data.hpp"
#include "automaton/minimize/letter_weights.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Colour {
  bool accepting : 1;  // as declared on a cycle; elsewhere, as for any equivalent state on one
  bool on_cycle : 1;
};

Buffer<Colour> colour_states(const AutomatonData& automaton, Budget& budget);

// For each state, the weight of all the letters that it reads.
Buffer<LetterWeight> weigh_states(const AutomatonData& automaton, const LetterWeights& weights, Budget& budget);

// For each state, the leader of its class. Equivalent states always share a class; others do only if weights collide.
Buffer<StateId> find_leaders(const AutomatonData& automaton, const Buffer<Colour>& colours,
                             const LetterWeights& weights, Buffer<LetterWeight> state_weights, Budget& budget);

// The canonical automaton of the leaders. None if some state does not move exactly as its leader does.
std::optional<AutomatonData> quotient(const AutomatonData& automaton, const SplitLabels& split,
                                      const Buffer<Colour>& colours, const Buffer<StateId>& leaders, Budget& budget);

}  // namespace stcsp::detail
