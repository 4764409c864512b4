// The part of ExpressionParser that reads the columns and rows of a `table`.
#include <string>
#include <utility>
#include <vector>

#include "model/parse/expression_parser.hpp"
#include "model/parse/hints.hpp"

namespace stcsp::detail {

// One argument has ended, and the program ends with its instructions.
void ExpressionParser::note_table_argument() {
  TableArgument& argument = table_arguments_.back();
  argument.text = argument.text.through(lexer_.previous());
  auto last = in_.program.rbegin();
  while (last->code == Instruction::Code::Apply && last->op == Op::Next) ++last;
  argument.spreads = last->code == Instruction::Code::Spread;
  argument.source = argument.spreads ? *std::next(last) : *last;
}

// Nothing if the number of columns shows only when a function is expanded.
std::optional<std::size_t> ExpressionParser::table_width(std::span<const TableArgument> arguments) const {
  std::size_t width = 0;
  for (const TableArgument& argument : arguments) {
    if (argument.spreads && argument.source.code != Instruction::Code::Array) return std::nullopt;
    width += argument.spreads ? in_.array(argument.source.argument).elements.size() : 1;
  }
  return width;
}

std::vector<TableColumn> ExpressionParser::table_columns(std::span<const TableArgument> arguments) const {
  const ModelData& model = in_.builder().model();
  const auto stream_in = [&](const Folded& term) {
    return term.is_constant() || Expander::is_array(term) || !model.is_stream(term.id)
               ? nullptr
               : &model.stream(model.stream_of(term.id));
  };
  std::vector<TableColumn> columns;
  for (const TableArgument& argument : arguments) {
    const Instruction& source = argument.source;
    if (argument.spreads) {
      for (const Folded& element : in_.array(source.argument).elements) {
        const Variable* stream = stream_in(element);
        columns.push_back(stream != nullptr ? TableColumn{stream->name, &stream->names} : TableColumn{});
      }
      continue;
    }
    const Variable* stream = nullptr;
    if (source.code == Instruction::Code::Load) stream = stream_in(in_.expander().slot(source.argument));
    if (source.code == Instruction::Code::Index && !in_.array(source.value).elements.empty()) {
      stream = stream_in(in_.array(source.value).elements[0]);
    }
    columns.push_back({std::string(in_.source.at(argument.text)), stream != nullptr ? &stream->names : nullptr});
  }
  return columns;
}

void ExpressionParser::table_rows(const Pending& call) {
  const std::span<const TableArgument> arguments = std::span(table_arguments_).last(call.count);
  std::optional<std::size_t> width = table_width(arguments);
  if (width == 0) in_.source.fail(call.place, "a table needs at least one column");
  if (!lexer_.token().is(Word::In)) refuse_token(lexer_, "'in' and the rows of the table");
  lexer_.advance();
  if (lexer_.accept(TokenKind::String)) {
    in_.backlog.settle();
    const Value table =
        table_files_.table(lexer_.previous(), width ? table_columns(arguments) : std::vector<TableColumn>());
    table_arguments_.resize(table_arguments_.size() - call.count);
    return in_.emit({.code = Instruction::Code::Collect, .op = Op::Table, .place = call.place, .value = table});
  }
  table_arguments_.resize(table_arguments_.size() - call.count);
  expect(lexer_, TokenKind::LeftBrace, "a file name in double quotes, or rows like '{(0, 1), (1, 0)}'");
  in_.emit({.code = Instruction::Code::Mark, .place = call.place});
  while (!lexer_.at(TokenKind::RightBrace)) {
    width = table_row(width);
    if (!lexer_.accept(TokenKind::Comma)) break;
  }
  expect(lexer_, TokenKind::RightBrace, "',' or '}'");
  in_.emit(
      {.code = Instruction::Code::CollectRows, .place = call.place, .value = static_cast<Value>(width.value_or(0))});
}

// Returns the number of its cells.
std::size_t ExpressionParser::table_row(std::optional<std::size_t> width) {
  if (width.value_or(1) == 1 && !lexer_.at(TokenKind::LeftParen)) {
    constant(Role::Entry);
    return 1;
  }
  const Place start = lexer_.token().place;
  expect(lexer_, TokenKind::LeftParen, "a row like '(0, 1)'");
  std::size_t cells = 0;
  do {
    constant(Role::Entry);
    ++cells;
  } while (lexer_.accept(TokenKind::Comma));
  expect_after_expression(lexer_, TokenKind::RightParen, "',' or ')'");
  if (!width || cells == *width) return cells;
  in_.source.fail(start.through(lexer_.previous()),
                  "this row has " + counted(cells, "cell") + ", but the table has " + counted(*width, "column"));
}

}  // namespace stcsp::detail
