// Moves compiled to work on packed keys, with an index that finds the enabled ones.
//
// Each move is listed under one of the registers that it tests, its trigger, for the values that pass that test. A
// node looks only at the lists of its own values, and skips the registers that are 0 by scanning its key for set bits.
// So in a Petri net a node tests only the transitions that take a token from one of its marked places.
//
// A planning task has far more moves than registers, so those lists would be long. Its moves go into one tree, where
// the moves that share a test are skipped together.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "step/analyse/choice.hpp"
#include "step/moves/moves.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

struct MoveTable {
  // A range for one field, or values for several fields of one word.
  struct Test {
    std::uint64_t mask = 0;
    std::uint64_t least = 0;
    std::uint64_t spread = 0;
    std::uint32_t word = 0;

    [[nodiscard]] bool passes(const std::uint64_t* key) const { return (key[word] & mask) - least <= spread; }
  };
  // The word becomes `(word & kept) + added`.
  struct Update {
    std::uint64_t kept = ~std::uint64_t{0};
    std::uint64_t added = 0;
    std::uint32_t word = 0;
  };
  struct ColumnWrite {
    BitField field;
    Column column = 0;
  };
  // The parts of a move begin at these places, and end where those of the next begin.
  struct Move {
    Range values;
    std::uint32_t tests = 0;
    std::uint32_t conditions = 0;
    std::uint32_t updates = 0;
    std::uint32_t writes = 0;
  };
  // A move, with a copy of the test that is most likely to fail.
  struct Candidate {
    Test test;
    std::uint32_t move = 0;
  };
  // A node of the tree. If its test passes, its list is tried, and then the branches below it, which come next.
  struct Branch {
    Test test;
    std::uint32_t end = 0;  // of the branches below it
  };
  // The values of a register have a list each, and those from `last` up share one.
  struct Trigger {
    std::uint64_t mask = 0;
    std::uint32_t word = 0;
    std::uint32_t shift = 0;
    std::uint32_t last = 0;
    std::uint32_t first_list = 0;
  };

  std::vector<Move> moves;  // in order, and one more to end the last
  std::vector<Test> tests;
  std::vector<Column> conditions;
  std::vector<Update> updates;
  std::vector<ColumnWrite> writes;
  // What all children of a node share, before their own moves.
  std::vector<Update> usual_updates;  // one for each word
  std::vector<ColumnWrite> usual_writes;

  std::vector<Candidate> candidates;
  std::vector<std::uint32_t> list_starts;   // in `candidates`, and the total last; list 0 has no trigger
  std::vector<Branch> branches;             // branch b has list b + 1; empty if there are triggers
  std::vector<Trigger> triggers;            // first those that have a list for 0
  std::size_t always_read = 0;              // how many those are
  std::vector<std::uint64_t> trigger_bits;  // for each word, the bits of the others
  std::vector<std::uint32_t> trigger_at;    // for each of those bits

  std::size_t level = 0;  // the one that the moves fill
  Column root = 0;        // at the level before, the lane at the first; unset if that is the first
  Column lane = 0;        // at the last level, the lane at `level`; unset if that is the last

  [[nodiscard]] std::size_t size() const { return moves.size() - 1; }

  template <class Visit>
  void for_each_column(const Visit& visit) {
    for (Column& condition : conditions) visit(condition);
    for (auto* list : {&writes, &usual_writes}) {
      for (ColumnWrite& write : *list) visit(write.column);
    }
    visit(root);
    visit(lane);
  }
};

// `column_of` compiles a term for the level before the selector's choice.
MoveTable compile_moves(const Terms& terms, const MoveSet& moves, std::span<const BitField> fields,
                        std::size_t key_words, const std::function<Column(Term)>& column_of, Budget& budget);

}  // namespace stcsp::detail
