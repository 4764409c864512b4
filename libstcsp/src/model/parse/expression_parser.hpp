// Reads expressions and loop headers by operator precedence, and writes them in postfix form.
#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "model/binding.hpp"
#include "model/builder.hpp"
#include "model/parse/expander.hpp"
#include "model/parse/lexer.hpp"
#include "model/parse/program.hpp"
#include "model/parse/scope.hpp"
#include "support/text/grow.hpp"

namespace stcsp::detail {

// What the parsers of statements and of expressions share.
struct ParseContext {
  ParseContext(ModelData& model, Budget& limits)
      : source(model.sources), budget(limits), builder(model, &limits), lexer(source, limits) {}

  [[gnu::always_inline]] void emit(const Instruction& instruction) {
    make_room(program, 1, &budget);
    program.push_back(instruction);
  }
  void emit_apply(Op op, std::uint32_t operands, Place place) {
    emit({.code = Instruction::Code::Apply, .op = op, .argument = operands, .place = place});
  }

  const Sources& source;
  Budget& budget;
  Builder builder;
  Lexer lexer;
  Scope scope{lexer};
  Expander expander{builder, budget};
  Program program;
};

class ExpressionParser {
 public:
  explicit ExpressionParser(ParseContext& context) : in_(context), lexer_(context.lexer) {}

  // Stops at the first token that cannot go on with the expression.
  void expression();
  void constant(Role role);
  // Reads `i in a..b, j in c..d where e`, and returns the number of loops that it opened.
  std::uint32_t open_loops();
  void close_loops(std::uint32_t count);

 private:
  // An operator that waits for its last operand, or a bracket that waits to be closed.
  struct Pending {
    enum class Kind : std::uint8_t { Operator, Root, Paren, Condition, Then, Index, Arguments, Body };
    Kind kind = Kind::Operator;
    Binding binding = Binding::Bracket;
    Op op = Op::Constant;
    std::uint32_t count = 0;  // of operands, indices or loops
    std::uint32_t array = 0;
    Place place;
  };

  struct Loop {
    std::size_t start = 0;  // its instruction
    std::size_t names_before = 0;
    bool filtered = false;
  };

  // The members that return a bool tell whether an operand has to come next.
  bool operand();
  void number(bool negative, Place start);
  bool name();
  bool array_name(const Token& name, std::uint32_t array);
  void push_binary(Binding binding, Op op);
  void reduce(Binding loosest);
  void warn_if_misleading(const Pending& reduced);
  void warn_if_primed();
  void open(Pending bracket);
  Pending close();
  bool continue_bracket();
  bool continue_index();

  void open_call(Op op, Place name);
  bool continue_call();
  void table_rows(const Pending& call);
  void table_row(std::uint32_t arity);
  void open_loop();
  void check_nesting(std::size_t depth, Place place) const;

  ParseContext& in_;
  Lexer& lexer_;
  std::vector<Pending> pending_;
  std::vector<Loop> loops_;
  std::map<std::pair<std::string_view, std::uint32_t>, Value> table_files_;  // by name and arity
  std::size_t brackets_ = 0;
  std::size_t roots_ = 0;
  std::size_t loop_local_reads_ = 0;
};

}  // namespace stcsp::detail
