// An automaton as a constraint.
//
// A hidden local holds the state after each letter, and the edges become one table of ranges over the state before, the
// streams and that local. So the step finds a node's edges through the table's trie, and wide ranges stay whole. The
// local has one more value for a letter with no edge, which makes its definition total, as a game needs. Three
// constraints then say that there is always an edge, that an accepting state is reached, and, only where a run could
// still fail after that, that accepting states recur.
#pragma once

#include <span>

#include "automaton/automaton_data.hpp"
#include "model/builder.hpp"

namespace stcsp::detail {

// The constraints take their place in the text, and whether they are assumed, from `pattern`.
void post_regular(Builder& builder, const AutomatonData& automaton, std::span<const Folded> streams, Constraint pattern,
                  Budget& budget);

}  // namespace stcsp::detail
