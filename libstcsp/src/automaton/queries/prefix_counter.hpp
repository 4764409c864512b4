// Counts prefixes one time point after another, visiting only the states that they reach.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "automaton/queries/natural.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Tally {
  StateId state = 0;
  Natural prefixes;  // that end there
};

// The prefixes of one length.
using Layer = std::vector<Tally>;

class PrefixCounter {
 public:
  PrefixCounter(const AutomatonData& automaton, Budget& budget);

  [[nodiscard]] Layer first_layer() const;
  Layer next_layer(const Layer& layer);
  // With `goal_met`, drops the states that are not accepting.
  [[nodiscard]] Layer ends(Layer layer, bool goal_met) const;
  // The number of letters that an edge reads.
  Natural letters(std::size_t edge);

 private:
  const AutomatonData& automaton_;
  Budget& budget_;
  Buffer<StateId> places_;         // for each state, its place in the layer being made plus 1
  Buffer<std::uint64_t> letters_;  // for each edge; 0 if unknown or too large
};

Natural total(const Layer& layer);

}  // namespace stcsp::detail
