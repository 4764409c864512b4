// Counts prefixes on all cores, while they reach many states.
//
// Each state adds up what its predecessors hold, so no two threads write to one number. The numbers of a layer have
// equally many 64-bit limbs, and lie in one array from its least state to its greatest. States are usually numbered
// breadth first, so that stretch has few gaps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/builder.hpp"
#include "automaton/queries/prefix_counter.hpp"
#include "support/reversed_edges.hpp"

namespace stcsp::detail {

class WideLayers {
 public:
  WideLayers(const AutomatonData& automaton, Budget& budget) : automaton_(automaton), budget_(budget) {}

  // Takes the layer over, if that is likely to pay within `steps` more time points.
  bool take_over(const Layer& layer, std::uint64_t steps);
  // Moves on by one time point. Returns false if the layer has become so thin that a PrefixCounter is faster.
  bool advance();
  [[nodiscard]] Layer layer() const;
  [[nodiscard]] Natural total(bool goal_met) const;

 private:
  // The edges that leave some states.
  struct Outgoing {
    std::uint64_t edges = 0;
    StateId least_target = kNoState;
    StateId greatest_target = 0;

    void add(const Outgoing& other);
  };
  struct Numbers {
    std::size_t first = 0;  // state
    std::size_t states = 0;
    std::size_t limbs = 0;  // for each, the lowest first
    std::size_t bits = 0;   // of the greatest
    Buffer<std::uint64_t> words;

    void reset(std::size_t first_state, std::size_t count, std::size_t limb_count, Budget& budget);
  };

  [[nodiscard]] Outgoing edges_of(StateId state) const;
  [[nodiscard]] bool is_wide(const Outgoing& outgoing, std::uint64_t sparseness) const;
  void survey_edges();
  void write_letters(std::size_t edge, std::uint64_t* limbs) const;
  void add_up(std::size_t state, std::uint64_t* sum) const;
  void add_up_weighted(std::size_t state, std::uint64_t* sum) const;
  [[nodiscard]] Natural number_of(std::size_t place) const;

  const AutomatonData& automaton_;
  Budget& budget_;

  // By target, the edges' sources, and how many letters each reads. That takes no limb if each reads one.
  ReversedEdges incoming_;
  Buffer<std::uint64_t> letters_;
  std::size_t letter_limbs_ = 0;
  std::size_t growth_bits_ = 0;  // the most that a time point adds
  std::vector<std::size_t> ranged_variables_;
  std::vector<Outgoing> blocks_;  // for each block of consecutive states

  Numbers now_;
  Numbers next_;
  Outgoing outgoing_;  // of `now_`; the targets are bounds
};

}  // namespace stcsp::detail
