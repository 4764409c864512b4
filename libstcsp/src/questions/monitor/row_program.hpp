// A model's constraints as they were written, compiled so that RowJudge can evaluate them on the rows of a log.
//
// Each node stands for a stream, and reads other nodes at fixed offsets in time. `next` and `prev` make no node: they
// only change an offset, and move out through every operator. So `prev (x, 7, 0) gt 80` is the one node `x gt 80`, read
// 7 rows back. The operands of a sum over a window then differ only in their offsets, and one node replaces them all.
// It adds the value that enters the window and takes away the one that leaves, so a row costs the same for any length.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/datum.hpp"
#include "model/model_data.hpp"
#include "step/trie.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// At time t, the value of `node` at time t + `offset`, or `before` if that is below 0.
struct Reference {
  std::uint32_t node = 0;
  Value offset = 0;
  Datum before{};
};

struct RowNode {
  enum class Kind : std::uint8_t {
    Observed,    // the stream of its number, from the rows
    Unobserved,  // the stream of its number, which is always unknown
    Defined,     // the stream of its number: operands[0] at time 0, and then operands[1]
    FollowedBy,  // the same, for an expression
    FixedTime,   // operands[0] at time `value`
    Pointwise,   // `op` of the operands, with `value` as in ExprNode
    Window,      // `op`, which is Add, And or Or, of the offsets after that of operands[1] up to that of operands[0]
    Constraint,  // number `value`; the operands are its `holds`, and its `goal` if it has one
  };

  Kind kind = Kind::Pointwise;
  Op op = Op::Constant;
  Value value = 0;
  std::vector<Reference> operands{};
  bool invariant = false;  // whether it has one value for all times
};

class RowProgram {
 public:
  enum class Scope : bool { Goals, AllConstraints };
  struct Reader {
    std::uint32_t node = 0;
    std::uint32_t operand = 0;
  };

  // `unread` has an entry for each variable. Those that the model defines from the others are computed, as its locals
  // are. The model must outlive the program.
  RowProgram(const ModelData& model, const std::vector<bool>& unread, Scope scope, Budget& budget);

  // The value of a pointwise operator.
  [[nodiscard]] Datum apply(Op op, Value value, std::span<const Datum> operands) const;
  // The first stream that is neither read nor defined.
  [[nodiscard]] std::optional<std::size_t> first_unobserved() const;

  const ModelData& model;
  std::vector<RowNode> nodes;  // the streams come first, and the constraints last
  // The nodes in use. Each follows its operands, except on a cycle through a defined stream.
  std::vector<std::uint32_t> order;
  std::vector<std::vector<Reader>> readers;  // for each node
  std::size_t first_constraint = 0;          // among the nodes
  bool has_defined_streams = false;
  Value lookahead = 0;  // the most rows by which a node reads ahead
  Value longest_offset = 0;
  Value longest_window = 0;

 private:
  class Compiler;

  std::vector<std::optional<Trie>> tries_;  // for each table that is read
};

}  // namespace stcsp::detail
