// The part of ExpressionParser that reads loop headers, calls such as `sum` and `alldifferent`, and tables.
#include <string>

#include "model/parse/expression_parser.hpp"
#include "model/parse/hints.hpp"
#include "model/parse/table_file.hpp"

namespace stcsp::detail {

std::uint32_t ExpressionParser::open_loops() {
  std::uint32_t count = 0;
  do {
    open_loop();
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

void ExpressionParser::open_loop() {
  const Token index = in_.scope.take_new_name();
  check_nesting(loops_.size() + 1, index.place);
  if (!lexer_.token().is(Word::In)) refuse_token(lexer_, "'in', as in 'i in 0..9'");
  lexer_.advance();
  const std::size_t reads_before = loop_local_reads_;
  constant(Role::LoopBound);
  expect_after_expression(lexer_, TokenKind::Dots, "'..', as in 'i in 0..9'");
  constant(Role::LoopBound);
  const bool same_each_round = loop_local_reads_ == reads_before && !loops_.empty() && !loops_.back().filtered;
  const std::uint32_t slot = in_.expander.add_slot();
  loops_.push_back({in_.program.size(), in_.scope.count()});
  in_.scope.declare(index, Symbol::Kind::LoopLocal, slot);
  in_.emit(
      {.code = Instruction::Code::Loop, .same_each_round = same_each_round, .argument = slot, .place = index.place});
}

void ExpressionParser::close_loops(std::uint32_t count) {
  for (; count > 0; --count, loops_.pop_back()) {
    Instruction& start = in_.program[loops_.back().start];
    start.value = std::ssize(in_.program);
    in_.emit({.code = Instruction::Code::Repeat, .place = start.place});
    in_.scope.forget_after(loops_.back().names_before);
  }
}

// The opening parenthesis has been read. `i in` after it starts a loop, and anything else a list of arguments.
void ExpressionParser::open_call(Op op, Place name) {
  in_.emit({.code = Instruction::Code::Mark, .place = name});
  if (!lexer_.at(TokenKind::Name) || !lexer_.peek().is(Word::In)) {
    return open({.kind = Pending::Kind::Arguments, .op = op, .place = name});
  }
  if (op == Op::Table) in_.source.fail(name, "the columns of a table are listed one by one, or as whole arrays");
  const std::uint32_t loops = open_loops();
  expect_after_expression(lexer_, TokenKind::RightParen, "')'");
  expect(lexer_, TokenKind::LeftParen, "'(' around the body, as in 'sum (i in 0..9) (x[i])'");
  open({.kind = Pending::Kind::Body, .op = op, .count = loops, .place = name});
}

bool ExpressionParser::continue_call() {
  const bool has_body = pending_.back().kind == Pending::Kind::Body;
  if (!has_body) {
    ++pending_.back().count;
    if (lexer_.accept(TokenKind::Comma)) return true;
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

void ExpressionParser::table_rows(const Pending& call) {
  if (call.count == 0) in_.source.fail(call.place, "a table needs at least one column");
  if (!lexer_.token().is(Word::In)) refuse_token(lexer_, "'in' and the rows of the table");
  lexer_.advance();
  if (lexer_.accept(TokenKind::String)) {
    const Place name = lexer_.previous();
    const auto [file, is_new] = table_files_.try_emplace({in_.source.at(name), call.count});
    if (is_new) file->second = in_.builder.add_table(load_table(in_.builder.model(), name, call.count, in_.budget));
    return in_.emit({.code = Instruction::Code::Collect, .op = Op::Table, .place = call.place, .value = file->second});
  }
  expect(lexer_, TokenKind::LeftBrace, "a file name in double quotes, or rows like '{(0, 1), (1, 0)}'");
  in_.emit({.code = Instruction::Code::Mark, .place = call.place});
  while (!lexer_.at(TokenKind::RightBrace)) {
    table_row(call.count);
    if (!lexer_.accept(TokenKind::Comma)) break;
  }
  expect(lexer_, TokenKind::RightBrace, "',' or '}'");
  in_.emit({.code = Instruction::Code::CollectRows, .place = call.place});
}

void ExpressionParser::table_row(std::uint32_t arity) {
  if (arity == 1 && !lexer_.at(TokenKind::LeftParen)) return constant(Role::Entry);
  const Place start = lexer_.token().place;
  expect(lexer_, TokenKind::LeftParen, "a row like '(0, 1)'");
  std::size_t cells = 0;
  do {
    constant(Role::Entry);
    ++cells;
  } while (lexer_.accept(TokenKind::Comma));
  expect_after_expression(lexer_, TokenKind::RightParen, "',' or ')'");
  if (cells == arity) return;
  in_.source.fail(start.through(lexer_.previous()),
                  "this row has " + counted(cells, "cell") + ", but the table has " + counted(arity, "column"));
}

}  // namespace stcsp::detail
