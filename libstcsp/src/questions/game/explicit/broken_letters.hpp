// The letters that break a pointwise assumption at a node, and who is to blame for each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "automaton/boxes.hpp"
#include "automaton/names.hpp"
#include "questions/game/system/game_system.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// The first to move is to blame if no answer can keep the assumptions, and else the second is. If no letter at all can,
// the inputs are.
struct BrokenLetters {
  Boxes boxes;  // disjoint, over all variables
  std::vector<bool> by_controller;
};

// Assumptions mostly read few registers, so many nodes share their broken letters. Any thread may call this class.
class AssumptionStep {
 public:
  // Takes the assumptions of `game`.
  AssumptionStep(GameSystem game, const std::vector<Variable>& variables, Roles roles, bool controller_first,
                 Budget& budget);

  [[nodiscard]] std::size_t key_words() const { return step_.key_words; }
  // Writes the part of a node of `whole` that the assumptions read, as a key of this step.
  void project(const Step& whole, const std::uint64_t* node, std::span<std::uint64_t> key) const;
  // For each of some such keys.
  [[nodiscard]] std::vector<BrokenLetters> find(std::span<const std::uint64_t> keys) const;

 private:
  [[nodiscard]] BrokenLetters complement(Boxes kept) const;

  Budget& budget_;
  bool controller_first_;
  std::size_t first_variables_;
  std::vector<std::size_t> order_;  // those of the first to move, and then the others
  std::vector<Range> declared_;     // in that order
  std::vector<std::size_t> registers_;
  Step step_;
};

}  // namespace stcsp::detail
