// The part of ExpressionParser that reads loop headers, and calls such as `sum` and `alldifferent`.
#include <string>

#include "model/parse/expression_parser.hpp"
#include "model/parse/hints.hpp"

namespace stcsp::detail {

std::uint32_t ExpressionParser::open_loops(Symbol::Kind index_kind) {
  std::uint32_t count = 0;
  do {
    open_loop(index_kind);
    ++count;
    if (lexer_.token().is(Word::Where)) {
      lexer_.advance();
      loops_.back().filtered = true;
      constant(Role::Filter);
      in_.emit({.code = Instruction::Code::Filter, .place = lexer_.previous()});
    }
  } while (lexer_.accept(TokenKind::Comma));
  return count;
}

// Two bounds, or the name of an enum.
void ExpressionParser::loop_range() {
  const Token first = lexer_.token();
  if (first.kind == TokenKind::Name && in_.scope.find(first.word).kind == Symbol::Kind::Enum) {
    in_.emit({.place = first.place, .value = 0});
    in_.emit({.place = first.place, .value = std::ssize(in_.enums[in_.scope.find(first.word).slot]) - 1});
    return lexer_.advance();
  }
  constant(Role::LoopBound);
  expect_after_expression(lexer_, TokenKind::Dots, "'..', as in 'i in 0..9'");
  constant(Role::LoopBound);
}

void ExpressionParser::open_loop(Symbol::Kind index_kind) {
  const Token index = in_.scope.take_new_name();
  check_nesting(loops_.size() + 1, index.place);
  if (!lexer_.token().is(Word::In)) refuse_token(lexer_, "'in', as in 'i in 0..9'");
  lexer_.advance();
  const std::size_t reads_before = loop_local_reads_;
  loop_range();
  const bool same_each_round =
      loop_local_reads_ == reads_before && loops_.size() > loops_outside_function_ && !loops_.back().filtered;
  const std::uint32_t slot = in_.expander().add_slot();
  loops_.push_back({in_.program.size(), in_.scope.count()});
  in_.scope.declare(index, index_kind, slot);
  in_.emit(
      {.code = Instruction::Code::Loop, .same_each_round = same_each_round, .argument = slot, .place = index.place});
}

void ExpressionParser::close_loops(std::uint32_t count) {
  for (; count > 0; --count, loops_.pop_back()) {
    Instruction& start = in_.program[loops_.back().start];
    start.value = static_cast<Value>(in_.program.size() - loops_.back().start);
    in_.emit({.code = Instruction::Code::Repeat, .place = start.place});
    in_.scope.forget_after(loops_.back().names_before);
  }
}

// The opening parenthesis has been read. `i in` after it starts a loop, and anything else a list of arguments.
void ExpressionParser::open_call(Op op, Place name) {
  in_.emit({.code = Instruction::Code::Mark, .place = name});
  if (!lexer_.at(TokenKind::Name) || !lexer_.peek().is(Word::In)) {
    if (lexer_.at(TokenKind::LeftBracket) || lexer_.at(TokenKind::LeftBrace)) {
      in_.source.fail(lexer_.token().place, "there are no lists; write the operands alone, as in '" +
                                                std::string(in_.source.at(name)) + " (x, y)', or name a whole array");
    }
    if (op == Op::Table) table_arguments_.push_back({lexer_.token().place});
    return open({.kind = Pending::Kind::Arguments, .op = op, .place = name});
  }
  if (op == Op::Table) in_.source.fail(name, "the columns of a table are listed one by one, or as whole arrays");
  const std::uint32_t loops = open_loops(Symbol::Kind::FoldIndex);
  expect_after_expression(lexer_, TokenKind::RightParen, "')'");
  expect(lexer_, TokenKind::LeftParen, "'(' around the body, as in 'sum (i in 0..9) (x[i])'");
  open({.kind = Pending::Kind::Body, .op = op, .count = loops, .place = name});
}

bool ExpressionParser::continue_call() {
  const bool has_body = pending_.back().kind == Pending::Kind::Body;
  if (!has_body) {
    ++pending_.back().count;
    const bool of_table = pending_.back().op == Op::Table;
    if (of_table) note_table_argument();
    if (lexer_.accept(TokenKind::Comma)) {
      if (of_table) table_arguments_.push_back({lexer_.token().place});
      return true;
    }
  }
  expect_after_expression(lexer_, TokenKind::RightParen, has_body ? "')'" : "',' or ')'");
  const Pending call = close();
  if (has_body) close_loops(call.count);
  if (call.op == Op::Table) {
    table_rows(call);
  } else {
    in_.emit({.code = Instruction::Code::Collect, .op = call.op, .place = call.place});
  }
  return false;
}

}  // namespace stcsp::detail
