// Brings the states to rank 0: as the bytes of a file, which pass through, or as an automaton that stays.
#pragma once

#include <cstdint>
#include <iosfwd>

#include "automaton/automaton_data.hpp"
#include "automaton/formats/notation.hpp"
#include "cluster/states.hpp"

namespace stcsp::cluster {

// `out` is null on all ranks but 0. Returns the number of edges.
std::uint64_t write_states(const RankContext& context, States& states, const detail::Notation& notation,
                           std::ostream* out);

// Has no state on the other ranks.
detail::AutomatonData gather_states(const RankContext& context, States& states, std::uint64_t edges);

}  // namespace stcsp::cluster
