// A model after parsing or building, with loops, constants and named expressions expanded.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/text/source.hpp"
#include "model/sources.hpp"
#include "stcsp/values.hpp"
#include "support/large_vector.hpp"

namespace stcsp::detail {

enum class ExprId : std::uint32_t {};

// An operator is undefined where an operand is, except for And, Or, If, Select and Truth.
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
  Predicate,     // predicates[value] of the operands: a host's predicate or function
  First,
  Next,
  Fby,
  At,     // the operand at time `value`
  Local,  // locals[value]
  Truth,  // 1 if the operand is defined and not 0, else 0; the language has no spelling for it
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
  std::vector<Value> cells;    // row after row
  std::vector<Value> upper{};  // if it is not empty, each cell is a range, and this has the maxima
  unsigned places = 0;         // by which all cells are scaled; 0 in each table that a node reads
};

// A predicate is one whose range is [0, 1].
struct HostFunction {
  std::function<Value(std::span<const Value>)> call;  // never leaves `range`
  Range range{0, 1};
};

// Where a declaration was written.
struct Origin {
  std::uint32_t line = 0;  // 0 for one that was not read from text
  Place place{};           // in ModelData::sources
};

struct Constraint {
  enum class Kind : std::uint8_t {
    Always,     // `holds` is true at every time
    Until,      // `holds until goal`
    Recurring,  // `always eventually goal`; `holds` is the constant 1
    Response,   // `holds -> eventually goal`
  };
  Kind kind = Kind::Always;
  bool assumed = false;
  bool implied = false;  // the next constraint implies it; it is there only to define a local, as in regular.hpp
  ExprId holds{};
  ExprId goal{};            // not for Always
  std::uint32_t line = 0;   // 0 for one that was not read from text
  Place place;              // in ModelData::sources
  std::uint32_t round = 0;  // 1 + its index in ModelData::rounds, or 0 outside any loop
  std::uint32_t label = 0;  // 1 + its index in ModelData::labels, or 0
  // Its place among the constraints as they were written. One of those, such as a `regular`, may become several
  // parts, which follow each other and share this number. Builder::post() sets it.
  std::uint32_t number = 0;
};

// What `assert` names. Its nodes are among the model's, but it adds no constraint and no local.
struct Assertion {
  Constraint claim;                   // `number` is its place among the assertions
  std::optional<ExprId> meanwhile{};  // turns a Response into `holds -> (meanwhile until goal)`
  bool lasting = false;               // turns a Recurring into `eventually always goal`
};

// A host's name and position for a constraint.
struct HostLabel {
  std::string name;
  std::string file;
  std::size_t line = 0;
};

// What is minimised. It is always defined.
struct CostExpr {
  ExprId value{};
  Origin origin{};
  bool maximized = false;   // `value` is the negation of what `maximize` names
  unsigned places = 0;      // by which `value` is scaled
  bool nonnegative = true;  // the declared ranges show that `value` is at least 0, even where its own range does not
};

// A `let` with no parameters, outside all loops.
struct NamedExpr {
  Variable shown;              // its name, range, places and the names of its values
  std::optional<ExprId> id{};  // none for a constant, which the range gives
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
  std::vector<HostFunction> predicates;
  std::vector<Constraint> constraints;
  std::vector<std::string> warnings;
  std::vector<std::string> table_files;
  LargeVector<Range> ranges;  // for each node, bounds on its defined values
  Sources sources;
  std::vector<LoopRound> rounds;
  std::vector<Variable> locals;  // no part of a solution; see definitions.hpp
  std::vector<Origin> variable_origins;
  std::vector<Origin> local_origins;
  std::optional<CostExpr> cost;
  std::vector<Assertion> assertions;
  std::vector<HostLabel> labels;
  std::vector<NamedExpr> lets;

  [[nodiscard]] bool has_assumptions() const { return std::ranges::any_of(constraints, &Constraint::assumed); }
  [[nodiscard]] bool has_until() const {
    return std::ranges::count(constraints, Constraint::Kind::Until, &Constraint::kind) != 0;
  }

  // The streams are the variables, and then the locals.
  [[nodiscard]] std::size_t stream_count() const { return variables.size() + locals.size(); }
  [[nodiscard]] const Variable& stream(std::size_t index) const {
    return index < variables.size() ? variables[index] : locals[index - variables.size()];
  }
  [[nodiscard]] std::vector<Variable> streams() const {
    std::vector<Variable> all = variables;
    all.insert(all.end(), locals.begin(), locals.end());
    return all;
  }
  [[nodiscard]] const Origin& origin(std::size_t index) const {
    return index < variables.size() ? variable_origins[index] : local_origins[index - variables.size()];
  }
  [[nodiscard]] bool is_stream(ExprId id) const { return node(id).op == Op::Variable || node(id).op == Op::Local; }
  [[nodiscard]] std::size_t stream_of(ExprId id) const {
    return static_cast<std::size_t>(node(id).value) + (node(id).op == Op::Local ? variables.size() : 0);
  }

  [[nodiscard]] const ExprNode& node(ExprId id) const { return nodes[static_cast<std::size_t>(id)]; }
  [[nodiscard]] Range range(ExprId id) const { return ranges[static_cast<std::size_t>(id)]; }
  [[nodiscard]] std::span<const ExprId> operands(ExprId id) const {
    return std::span(operand_pool).subspan(node(id).first_operand, node(id).operand_count);
  }
};

// A constraint as written, on one line and with the loop indices in force: `first peg[i] == 0; (with i = 2)`.
// One that was not read from text is named by its label, or else by its number, as in `constraint 3`.
std::string constraint_text(const ModelData& model, std::size_t index);
// The same for ModelData::assertions[index].
std::string assertion_text(const ModelData& model, std::size_t index);

}  // namespace stcsp::detail
