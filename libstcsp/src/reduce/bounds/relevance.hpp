// Finds the registers that a search for one run can ignore: no goal or cost depends on them, and whatever they hold,
// the constraints on them can be kept. Nodes that differ only there have the same ways to the goal, so the search
// clears those registers, and their real values come back when its path is replayed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

struct Relevance {
  void clear_others(std::uint64_t* keys, std::size_t count) const {
    for (std::uint64_t* key = keys; key != keys + count * kept_bits.size(); key += kept_bits.size()) {
      if (clock.read(key) < first_time) continue;
      for (std::size_t word = 0; word < kept_bits.size(); ++word) key[word] &= kept_bits[word];
    }
  }

  BitField clock;
  Value first_time = 0;
  std::vector<std::uint64_t> kept_bits;  // for each word of a key
  std::vector<std::size_t> ignored;      // the registers
};

// Null if every register matters. Adds terms to the system.
std::shared_ptr<const Relevance> find_relevance(TransitionSystem& system, const Step& step,
                                                std::optional<std::size_t> cost_input, Budget& budget);

}  // namespace stcsp::detail
