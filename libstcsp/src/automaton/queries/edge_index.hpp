// Finds the edge for a letter in states that have very many.
#pragma once

#include <cstddef>
#include <optional>
#include <unordered_map>
#include <vector>

#include "automaton/boxes.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Keeps a tree of bounding boxes over runs of a state's edges. The solver and minimize() put like labels side by side,
// so the boxes are tight without any sorting.
class EdgeIndex {
 public:
  EdgeIndex(const AutomatonData& automaton, Budget& budget) : automaton_(automaton), budget_(budget) {}

  std::optional<StateId> after(StateId state, const Letter& letter);

 private:
  // Level 0 has a box for each run of edges, and each later level one for each run of the level before.
  using Levels = std::vector<Boxes>;

  Levels build(std::size_t first, std::size_t count);
  [[nodiscard]] std::optional<StateId> search(StateId state, std::span<const Boxes> levels, std::size_t begin,
                                              std::size_t end, const Letter& letter) const;

  const AutomatonData& automaton_;
  Budget& budget_;
  std::unordered_map<StateId, Levels> trees_;
};

}  // namespace stcsp::detail
