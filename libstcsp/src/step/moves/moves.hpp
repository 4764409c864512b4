// Where one input selects among many moves, the step is specialised for each of its values. In
//
//   fire eq 3 -> p ge 1;   next p == p - (fire eq 3) + (fire eq 7);   next q == q + (fire eq 3);   ...
//
// move 3 tests `p ge 1`, takes 1 from p and adds 1 to q, and leaves every other register as it is. So an edge costs
// what its move reads and writes, however large the model is. What does not split so, such as a goal on all the next
// values, stays in the straight-line code, which reads those values from the child.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "step/analyse/phase.hpp"

namespace stcsp::detail {

// Its terms are known before the selector is chosen.
struct MoveSet {
  struct Bound {
    std::uint32_t index;  // of a register
    Range range;
    friend bool operator==(const Bound&, const Bound&) = default;
  };
  struct Write {
    std::uint32_t index;  // of a register
    Term value;
    bool relative = false;  // then `value` is a constant to add, and the sum stays in range
    friend bool operator==(const Write&, const Write&) = default;
  };
  struct Move {
    Range values;  // of the selector, which all do the same
    std::vector<Bound> bounds;
    std::vector<Term> conditions;  // the tests that are no bound on a register
    std::vector<Write> writes;
  };

  std::size_t place = 0;    // of the selector, in the order of choices
  std::vector<Move> moves;  // in order, without those that are never enabled
  // For each register, whether the moves give its next value: by `writes`, else by `usual_writes`, else unchanged.
  std::vector<bool> sets_register;
  std::vector<Write> usual_writes;
  std::vector<std::uint32_t> read_back;  // the registers whose next values other terms read from the child
  std::vector<Term> implied;             // the constraints that hold for every enabled move
  std::vector<Term> only_checked;        // others that are too large to solve for the selector

  template <class Visit>
  void for_each_term(const Visit& visit) {
    for (Move& move : moves) {
      for (Term& condition : move.conditions) visit(condition);
      for (Write& write : move.writes) visit(write.value);
    }
    for (Write& write : usual_writes) visit(write.value);
    for (auto* list : {&implied, &only_checked}) {
      for (Term& constraint : *list) visit(constraint);
    }
  }
};

// None unless some input selects among moves that are each much smaller than the phase.
std::optional<MoveSet> find_moves(TransitionSystem& system, const Phase& phase, std::span<const Term> order,
                                  Budget& budget);

}  // namespace stcsp::detail
