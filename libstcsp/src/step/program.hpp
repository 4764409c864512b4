// The compiled step: straight-line code over columns, where each lane of a column is one partial child.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "step/analyse/choice.hpp"
#include "step/moves/move_table.hpp"
#include "step/propagate/network.hpp"
#include "step/trie.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

enum class Code : std::uint8_t {
  Given,     // no instruction: a constant, or filled by a choice
  Load,      // field `number` of each key: the node's at level 0, and the child's at the level of the moves
  Gather,    // a[b[lane]], where b never decreases
  ShiftAdd,  // a + (b << number)
  Add,
  Subtract,
  Multiply,
  Divide,
  Modulo,
  Abs,
  Min,
  Max,
  And,
  Or,
  Eq,
  Ne,
  Le,
  Lt,
  If,
  BitRange,  // from a to b; `c` is the constant least value, and `number` the size
  Lookup,    // in array `number`
  Descend,   // in trie `number`
  // These read the columns of `list`.
  Select,
  AllDifferent,
  Predicate,
};

struct LaneInstruction {
  Code code = Code::Given;
  Column out = 0;
  Column a = 0;
  Column b = 0;
  Column c = 0;
  std::uint32_t number = 0;
  std::uint32_t list = 0;
};

// The code for the partial children that have made the same number of choices.
struct Level {
  std::vector<LaneInstruction> code;
  Choice<Column> choice;  // the next one; none at the last level
  // What the choice before filled: the lane of each parent, and the ends of each range.
  Column parent = 0;
  Column low = 0;
  Column high = 0;
  std::size_t input = 0;   // that `choice` is for
  std::uint64_t cost = 0;  // of one lane, in simple instructions
};

// A column's bits, as a part of a key or a label.
struct Chunk {
  Column column = 0;
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
};

// Neighbouring fields of the parent's key, as a part of a label.
struct BitCopy {
  std::uint64_t mask = 0;
  std::uint32_t from_word = 0;
  std::uint32_t from_shift = 0;
  std::uint32_t to_word = 0;
  std::uint32_t to_shift = 0;
};

// What a phase needs to propagate at run time.
struct PhaseNetwork {
  Network network;
  std::vector<Network::Id> registers;
  std::vector<Network::Id> choices;          // for each, its input; absent if no constraint reads that
  std::vector<std::uint64_t> longest_scans;  // for each choice, as in Propagation
  double cost = 0;                           // of propagating once, as in Level
};

struct PhaseCode {
  Value first_time = 0;
  std::vector<Level> levels;
  // At the last level.
  Column alive = 0;
  Column root = 0;  // the lane at the first level; unset if that is the last
  std::vector<Chunk> key;
  std::vector<Chunk> label;
  std::vector<BitCopy> label_copies;

  std::unique_ptr<MoveTable> moves;       // or null
  std::unique_ptr<PhaseNetwork> network;  // or null

  std::vector<std::vector<Column>> lists;
  std::vector<Value> constants;  // the first columns
  std::size_t columns = 0;
  bool wide = false;  // whether a value may need more than 32 bits
};

struct LaneProgram {
  std::vector<PhaseCode> phases;  // in order of time
  std::vector<BitField> fields;   // for each register
  std::vector<Range> ranges;      // for each register
  std::vector<Trie> tries;
  std::vector<ConstantArray> arrays;
  std::vector<GuardedPredicate> predicates;
};

}  // namespace stcsp::detail
