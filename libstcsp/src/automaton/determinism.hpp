// Checks that the edges of a state do not overlap.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "automaton/overlaps.hpp"

namespace stcsp::detail {

using EdgePair = std::pair<BoxId, BoxId>;

// Edges that share their row can differ only in their own bits. If those hold single values, as they mostly do, it is
// enough that they are distinct, and no label is unpacked.
class DeterminismCheck {
 public:
  // For the states from `begin` to `end`.
  DeterminismCheck(const AutomatonData& automaton, StateId begin, StateId end, Budget& budget);

  // The places of two such edges among those of the state, if there are any.
  std::optional<EdgePair> overlapping_edges(StateId state);

 private:
  const AutomatonData& automaton_;
  std::vector<std::size_t> all_variables_;
  std::vector<std::size_t> own_variables_;
  std::size_t first_edge_;
  std::vector<std::uint64_t>
      points_;  // the first word of each label, if that has all own bits and they are single values
  OverlapFinder overlaps_;
  Boxes boxes_;
};

}  // namespace stcsp::detail
