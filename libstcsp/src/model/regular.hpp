// An automaton as a constraint.
//
// A hidden local holds the state after each letter, and the edges become one table of ranges over the state before, the
// streams and that local. So the step finds a node's edges through the table's trie, and wide ranges stay whole. An
// `until` asks for an accepting state, and a recurring goal is added only where a run could still fail after that.
//
// A game with assumptions needs the local's value even where the table fails. So an equation also defines it, by a
// function with one more value for a letter that has no edge. The table implies that equation, so all else skips it.
#pragma once

#include <optional>
#include <span>

#include "model/builder.hpp"
#include "stcsp/automaton.hpp"

namespace stcsp::detail {

// The constraints take their place in the text, and whether they are assumed, from `pattern`.
void post_regular(Builder& builder, const Automaton& given, std::span<const Folded> streams, Constraint pattern,
                  Budget& budget);

// The model with tables in place of those functions, so that a circuit can hold them too. None if it has no automaton.
std::optional<ModelData> with_tabled_automata(const ModelData& model, Budget& budget);

// Whether a constraint or the cost calls a function of the host. Those of automata and assertions do not count.
bool calls_host(const ModelData& model);

}  // namespace stcsp::detail
