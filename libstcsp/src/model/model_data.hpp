// A model after parsing or building, with loops, constants and named expressions expanded.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "stcsp/values.hpp"

namespace stcsp::detail {

enum class ExprId : std::uint32_t {};

// An operator is undefined where an operand is, except for And, Or, If and Select.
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
  ExprId holds{};  // true at every time, or at every time before the goal
  ExprId goal{};   // for Until
  std::uint32_t line = 0;
};

// Operands come before their users, so one pass in id order visits an expression bottom up; they may be shared.
// No expression can leave 64 signed bits within the declared ranges.
struct ModelData {
  std::vector<Variable> variables;
  std::vector<ExprNode> nodes;
  std::vector<ExprId> operand_pool;
  std::vector<std::vector<Value>> arrays;
  std::vector<TableRows> tables;
  std::vector<std::function<bool(std::span<const Value>)>> predicates;
  std::vector<Constraint> constraints;
  std::vector<std::string> warnings;

  [[nodiscard]] const ExprNode& node(ExprId id) const { return nodes[static_cast<std::size_t>(id)]; }
  [[nodiscard]] std::span<const ExprId> operands(ExprId id) const {
    return std::span(operand_pool).subspan(node(id).first_operand, node(id).operand_count);
  }
};

}  // namespace stcsp::detail
