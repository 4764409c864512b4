// A model after parsing or building, with loops, constants and named expressions expanded.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "stcsp/values.hpp"
#include "support/large_vector.hpp"
#include "support/text/source.hpp"

namespace stcsp::detail {

enum class ExprId : std::uint32_t {};

// An operator is undefined where an operand is, except for And, Or, If and Select.
// Saved checkpoints hash these numbers, so a new operator goes at the end.
enum class Op : std::uint8_t {
  Constant,  // `value`
  Variable,  // variables[value]
  Negate,
  Abs,
  Not,
  Add,  // one operand or more, as for Min, Max, And and Or
  Min,
  Max,
  And,
  Or,
  Subtract,
  Multiply,
  Divide,
  Modulo,
  Eq,
  Ne,
  Lt,
  Le,
  Gt,
  Ge,
  If,            // condition, then, else
  Element,       // arrays[value][operand]
  Select,        // operands[1 + operands[0]]; looks only at the one it takes, and is undefined out of range
  Table,         // 1 if the operands are a row of tables[value], else 0
  AllDifferent,  // 1 if no two operands are equal, else 0
  Predicate,     // 1 if predicates[value] accepts the operands, else 0
  First,
  Next,
  Fby,
  At,  // the operand at time `value`
};

static_assert(static_cast<int>(Op::Subtract) == 10 && static_cast<int>(Op::If) == 20 && static_cast<int>(Op::At) == 29);

struct ExprNode {
  Value value = 0;
  std::uint32_t first_operand = 0;
  std::uint32_t operand_count : 24 = 0;
  Op op : 8 = Op::Constant;
};

struct TableRows {
  std::size_t arity = 0;
  std::vector<Value> cells;  // row after row
};

struct Constraint {
  enum class Kind : std::uint8_t { Always, Until };
  Kind kind = Kind::Always;
  ExprId holds{};           // true at every time, or at every time before the goal
  ExprId goal{};            // for Until
  std::uint32_t line = 0;   // 0 for one that was not read from text
  Place place;              // in ModelData::source
  std::uint32_t round = 0;  // 1 + its index in ModelData::rounds, or 0 outside any loop
};

// One round of a `forall` that posted a constraint.
struct LoopRound {
  Place index_name;
  Value index = 0;
  std::uint32_t outer = 0;  // as Constraint::round
};

// Operands come before their users, so one pass in id order visits an expression bottom up; they may be shared.
// Some nodes may belong to no constraint, and equal ones are mostly, but not always, the same node.
// No expression can leave 64 signed bits within the declared ranges.
struct ModelData {
  std::vector<Variable> variables;
  LargeVector<ExprNode> nodes;
  LargeVector<ExprId> operand_pool;
  std::vector<std::vector<Value>> arrays;
  std::vector<TableRows> tables;
  std::vector<std::function<bool(std::span<const Value>)>> predicates;
  std::vector<Constraint> constraints;
  std::vector<std::string> warnings;
  std::vector<std::string> table_files;
  LargeVector<Range> ranges;  // for each node, bounds on its defined values
  std::shared_ptr<const Source> source;
  std::vector<LoopRound> rounds;

  [[nodiscard]] const ExprNode& node(ExprId id) const { return nodes[static_cast<std::size_t>(id)]; }
  [[nodiscard]] Range range(ExprId id) const { return ranges[static_cast<std::size_t>(id)]; }
  [[nodiscard]] std::span<const ExprId> operands(ExprId id) const {
    return std::span(operand_pool).subspan(node(id).first_operand, node(id).operand_count);
  }
};

// A constraint as written, on one line and with the loop indices in force: `first peg[i] == 0; (with i = 2)`.
// One that was not read from text is named by its number.
std::string constraint_text(const ModelData& model, std::size_t index);

}  // namespace stcsp::detail
