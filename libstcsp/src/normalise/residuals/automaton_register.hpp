// The formulas that run a window's automaton: look-ups of the next state, and of the letters that a state allows.
#pragma once

#include "normalise/residuals/residual_automaton.hpp"

namespace stcsp::detail {

// Adds a register for the state. Returns whether the present letter meets the automaton's goal.
Term add_automaton_register(Formulas& formulas, const Alphabet& alphabet, const ResidualAutomaton& automaton,
                            Term meaning);

}  // namespace stcsp::detail
