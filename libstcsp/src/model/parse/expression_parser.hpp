// Reads expressions and loop headers by operator precedence, and writes them in postfix form.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/binding.hpp"
#include "model/builder.hpp"
#include "model/parse/backlog.hpp"
#include "model/parse/expander.hpp"
#include "model/parse/lexer.hpp"
#include "model/parse/program.hpp"
#include "model/parse/scope.hpp"
#include "model/parse/table_file.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

// What the parsers of statements and of expressions share.
class ParseContext {
  // Another thread may write to these, so they share no cache line with the rest.
  alignas(64) Builder builder_;
  Expander expander_;

 public:
  ParseContext(ModelData& model, Budget& limits)
      : builder_(model, &limits),
        expander_(builder_, limits),
        source(model.sources),
        budget(limits),
        lexer(source, limits) {}

  [[gnu::always_inline]] void emit(const Instruction& instruction) { push_within(program, instruction, budget); }
  void emit_apply(Op op, std::uint32_t operands, Place place) {
    emit({.code = Instruction::Code::Apply, .op = op, .argument = operands, .place = place});
  }

  Builder& builder() {
    backlog.settle();
    return builder_;
  }
  Expander& expander() {
    backlog.settle();
    return expander_;
  }
  // No statement changes an array.
  [[nodiscard]] const NamedArray& array(std::size_t slot) const { return expander_.array(slot); }

  Backlog backlog{expander_};
  const Sources& source;
  Budget& budget;
  Lexer lexer;
  Scope scope{lexer};
  Program program;
  std::vector<std::vector<std::string>> enums;
};

class ExpressionParser {
 public:
  explicit ExpressionParser(ParseContext& context) : in_(context), lexer_(context.lexer) {}

  // Stops at the first token that cannot go on with the expression.
  void expression() { read_up_to(Pending::Kind::Root); }
  // What follows the `->` of a constraint. Returns whether that was `(a until q)`, which leaves two terms.
  bool consequent();
  // An expression, or an array, which stands for its elements.
  void argument() { read_up_to(Pending::Kind::Arguments); }
  void constant(Role role);
  // Reads `i in a..b, j in c..d where e`, and returns the number of loops that it opened.
  std::uint32_t open_loops(Symbol::Kind index_kind);
  void close_loops(std::uint32_t count);
  // Reads `a, b) = e` after the name of a function and its parenthesis, and returns its number.
  std::uint32_t function(const Token& name);

 private:
  // An operator that waits for its last operand, or a bracket that waits to be closed.
  struct Pending {
    enum class Kind : std::uint8_t {
      Operator,
      Root,
      Paren,
      Goal,  // the rest of `(a until q)`
      Condition,
      Then,
      Index,
      ParameterIndex,
      Body,
      Shift,
      Prev,
      Round,
      Power,  // `next (e, k)`, `prev`, `round` and `pow`
      Arguments,
      Call,
      Length  // these take arrays: the list of `sum` and the like, a model's function, and `length`
    };
    Kind kind = Kind::Operator;
    Binding binding = Binding::Bracket;
    Op op = Op::Constant;
    std::uint32_t count = 0;   // of operands, indices or loops
    std::uint32_t callee = 0;  // the slot of the array, parameter or function
    Place place;
  };

  struct Loop {
    std::size_t start = 0;  // its instruction
    std::size_t names_before = 0;
    bool filtered = false;
  };

  struct IndexUse {
    Place declared;
    Place read;
  };

  struct TableArgument {
    Place text;
    Instruction source{};  // the one that pushes it, or what it is `next` of
    bool spreads = false;
  };

  void read_up_to(Pending::Kind root);
  // The members that return a bool tell whether an operand has to come next.
  bool operand();
  void number(bool negative, Place start);
  bool name();
  bool builtin_name(const Token& name);
  bool indexable_name(const Token& name, std::uint32_t slot, bool is_array);
  void finish_array_operand(Place place);
  void push_binary(Binding binding, Op op);
  void push_implication();
  void reduce(Binding loosest);
  void warn_if_misleading(const Pending& reduced);
  void warn_if_no_window(Place at);
  void warn_if_primed();
  void open(Pending bracket);
  Pending close();
  bool continue_bracket();
  bool continue_index();

  void open_call(Op op, Place name);
  bool continue_call();
  void open_loop(Symbol::Kind index_kind);
  void loop_range();

  bool open_function_call(const Token& name, std::uint32_t function);
  bool continue_function_call();
  void close_function_call();
  bool open_length(Place name);
  void turn_into_shift();
  bool continue_builtin();

  void note_table_argument();
  [[nodiscard]] std::optional<std::size_t> table_width(std::span<const TableArgument> arguments) const;
  [[nodiscard]] std::vector<TableColumn> table_columns(std::span<const TableArgument> arguments) const;
  void table_rows(const Pending& call);
  std::size_t table_row(std::optional<std::size_t> width);

  void check_nesting(std::size_t depth, Place place) const;

  ParseContext& in_;
  Lexer& lexer_;
  std::vector<Pending> pending_;
  std::vector<Loop> loops_;
  std::vector<TableArgument> table_arguments_;
  TableFiles table_files_{in_.builder(), in_.budget};  // settle the backlog before each use
  std::optional<Word> defining_;                       // the function whose body is being read
  std::size_t loops_outside_function_ = 0;
  std::optional<std::uint32_t> until_bracket_;  // the offset of a `(` that may hold an `until`
  bool met_until_ = false;
  IndexUse last_fold_index_;
  std::size_t brackets_ = 0;
  std::size_t roots_ = 0;
  std::size_t loop_local_reads_ = 0;
};

}  // namespace stcsp::detail
