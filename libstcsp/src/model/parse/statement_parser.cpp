#include "model/parse/statement_parser.hpp"

#include <algorithm>
#include <utility>

#include "model/definitions.hpp"
#include "model/model_limits.hpp"
#include "model/parse/hints.hpp"
#include "support/text/nearest_name.hpp"

namespace stcsp::detail {
namespace {

constexpr Value kUnknownSize = -1;

Op comparison_of(TokenKind kind) {
  constexpr Op kComparisons[] = {Op::Lt, Op::Le, Op::Eq, Op::Ge, Op::Gt, Op::Ne};
  return kComparisons[static_cast<int>(kind) - static_cast<int>(TokenKind::Less)];
}

bool is_comparison(TokenKind kind) { return kind >= TokenKind::Less && kind <= TokenKind::NotEqual; }

}  // namespace

StatementParser::StatementParser(ModelData& model, const ParseOptions& options, Budget& budget)
    : in_(model, budget), defines_(options.defines), unused_defines_(options.unused_defines) {}

void StatementParser::parse() {
  if (lexer_.at(TokenKind::End))
    in_.builder.model().warnings.push_back(in_.source.name({}) + ": warning: the model is empty");
  while (!lexer_.at(TokenKind::End)) {
    const Place start = lexer_.token().place;
    try {
      statement();
    } catch (const BuildError& error) {
      in_.source.fail(start.through(lexer_.previous()), error.what());
    }
    if (!blocks_.empty()) continue;
    in_.expander.run(in_.program);
    in_.program.clear();
  }
  if (!blocks_.empty()) in_.source.fail(blocks_.back().brace, "this '{' is never closed with '}'");
  check_defines();
  check_locals(in_.builder.model(), in_.budget);
}

void StatementParser::statement() {
  if (lexer_.accept(TokenKind::Semicolon)) return;
  if (lexer_.at(TokenKind::Var)) return variable(false);
  if (lexer_.at(TokenKind::Arr)) return constant_array();
  if (lexer_.at(TokenKind::RightBrace)) return close_block();
  if (at_keyword(Word::Const)) return definition(true);
  if (at_keyword(Word::Let)) return definition(false);
  if (at_keyword(Word::Forall)) return open_block();
  if (at_keyword(Word::Local)) return variable(true);
  if (at_keyword(Word::Minimize)) return cost();
  if (at_keyword(Word::Obj)) {
    in_.source.fail(lexer_.token().place,
                    "'obj' is not supported: the paper's solver parses it and ignores it, and nothing is optimised "
                    "here either; remove this statement");
  }
  constraint();
}

// A declared name wins over the word, except before a token that can follow no variable.
bool StatementParser::at_keyword(Word word) {
  if (!lexer_.token().is(word)) return false;
  if (in_.scope.find(word).kind == Symbol::Kind::Undeclared) return true;
  using enum TokenKind;
  constexpr TokenKind kStartsOfOperands[] = {Name, Number, String, Not, First, Next, Abs, If, LeftParen};
  return std::ranges::find(kStartsOfOperands, lexer_.peek().kind) != std::end(kStartsOfOperands);
}

void StatementParser::constraint() {
  const Place start = lexer_.token().place;
  const std::uint32_t line = lexer_.line();
  const bool assumed = at_keyword(Word::Assume);
  if (assumed) lexer_.advance();
  const bool recurs = at_keyword(Word::Always);
  if (recurs) {
    lexer_.advance();
    if (!lexer_.token().is(Word::Eventually)) {
      in_.source.fail(lexer_.previous(),
                      "'always' stands only in 'always eventually p;'; a comparison or an '->' holds at every time "
                      "without it");
    }
  }
  Constraint::Kind kind = recurs ? Constraint::Kind::Recurring : Constraint::Kind::Until;
  if (recurs || at_keyword(Word::Eventually)) {
    in_.emit({.place = start, .value = 1});
    goal();
  } else {
    kind = relation();
  }
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  in_.emit({.code = Instruction::Code::Post,
            .assumed = assumed,
            .argument = line,
            .place = start.through(lexer_.previous()),
            .value = static_cast<Value>(kind)});
}

// Reads one expression, or two with a comparison, `->` or `until` between them.
Constraint::Kind StatementParser::relation() {
  expressions_.expression();
  const Token sign = lexer_.token();
  if (!is_relation(sign.kind)) return Constraint::Kind::Always;
  lexer_.advance();
  if (sign.kind == TokenKind::Arrow) {
    if (at_keyword(Word::Eventually)) {
      goal();
      return Constraint::Kind::Response;
    }
    in_.emit_apply(Op::Not, 1, sign.place);
  }
  expressions_.expression();
  if (sign.kind == TokenKind::Until) return Constraint::Kind::Until;
  if (is_comparison(sign.kind) && (lexer_.at(TokenKind::Arrow) || lexer_.at(TokenKind::Until))) {
    refuse_inner_relation(in_.source, sign);
  }
  if (is_comparison(sign.kind) && is_comparison(lexer_.token().kind)) {
    const Op top = in_.program.back().op;
    refuse_second_comparison(in_.source, sign, lexer_.token(), top == Op::And || top == Op::Or);
  }
  in_.emit_apply(sign.kind == TokenKind::Arrow ? Op::Or : comparison_of(sign.kind), 2, sign.place);
  return Constraint::Kind::Always;
}

// Reads on from the word `eventually`.
void StatementParser::goal() {
  lexer_.advance();
  if (at_keyword(Word::Always)) {
    in_.source.fail(lexer_.previous().through(lexer_.token().place),
                    "no deterministic automaton has 'eventually always p'; declare a variable that can only rise, "
                    "from which on p holds: 'var settled : bool; settled <= next settled; settled -> p; eventually "
                    "settled;'");
  }
  expressions_.expression();
}

void StatementParser::cost() {
  const Place start = lexer_.token().place;
  const std::uint32_t line = lexer_.line();
  if (!blocks_.empty()) {
    in_.source.fail(start, "'minimize' cannot stand inside a loop; add the costs up with 'sum (i in 0..9) (...)'");
  }
  lexer_.advance();
  expressions_.expression();
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  in_.emit({.code = Instruction::Code::Minimize, .argument = line, .place = start.through(lexer_.previous())});
}

void StatementParser::open_block() {
  lexer_.advance();
  const bool parenthesised = lexer_.accept(TokenKind::LeftParen);
  const std::uint32_t loops = expressions_.open_loops();
  if (parenthesised) expect_after_expression(lexer_, TokenKind::RightParen, "')'");
  expect_after_expression(lexer_, TokenKind::LeftBrace, "'{' around the body of the loop");
  blocks_.push_back({loops, lexer_.previous()});
}

void StatementParser::close_block() {
  if (blocks_.empty()) in_.source.fail(lexer_.token().place, "this '}' closes nothing");
  expressions_.close_loops(blocks_.back().loops);
  blocks_.pop_back();
  lexer_.advance();
}

void StatementParser::definition(bool constant) {
  lexer_.advance();
  const Token name = in_.scope.take_new_name();
  expect(lexer_, TokenKind::Assign, "'='");
  if (constant) {
    expressions_.constant(Role::Const);
  } else {
    expressions_.expression();
  }
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  if (constant && blocks_.empty()) {
    const_names_.push_back(in_.source.at(name.place));
    const auto define = defines_.find(std::string(const_names_.back()));
    if (define != defines_.end()) in_.program = {{.place = name.place, .value = define->second}};
  }
  const std::uint32_t slot = in_.expander.add_slot();
  in_.emit({.code = Instruction::Code::Store, .argument = slot, .place = name.place});
  in_.scope.declare(name, blocks_.empty() ? Symbol::Kind::Scalar : Symbol::Kind::LoopLocal, slot);
}

Token StatementParser::start_declaration() {
  if (!blocks_.empty()) {
    in_.source.fail(lexer_.token().place, "this cannot be declared inside a loop; declare an array before the loop");
  }
  lexer_.advance();
  return in_.scope.take_new_name();
}

Value StatementParser::constant_now(Role role) {
  expressions_.constant(role);
  const Value value = in_.expander.evaluate(in_.program).value;
  in_.program.clear();
  return value;
}

void StatementParser::check_dimensions(std::size_t count) const {
  if (count <= kMaxArrayDimensions) return;
  in_.source.fail(lexer_.previous(),
                  "this array has more than the limit of " + std::to_string(kMaxArrayDimensions) + " dimensions");
}

void StatementParser::variable(bool local) {
  const std::uint32_t line = lexer_.line();
  const Token name = start_declaration();
  NamedArray array{std::string(in_.source.at(name.place))};
  while (lexer_.accept(TokenKind::LeftBracket)) {
    check_dimensions(array.sizes.size() + 1);
    array.sizes.push_back(constant_now(Role::Size));
    expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  }
  expect(lexer_, TokenKind::Colon, "':' and a range, as in 'var x : [0, 9];'");
  expect(lexer_, TokenKind::LeftBracket, "a range like '[0, 9]'");
  Range range;
  range.min = constant_now(Role::Bound);
  expect_after_expression(lexer_, TokenKind::Comma, "',' between the bounds, as in '[0, 9]'");
  range.max = constant_now(Role::Bound);
  expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  expect(lexer_, TokenKind::Semicolon, "';'");
  array.elements = in_.builder.declare({{array.name, range}, array.sizes, local, {line, name.place}});
  if (array.sizes.empty()) {
    in_.scope.declare(name, Symbol::Kind::Scalar, in_.expander.add_slot(array.elements[0]));
  } else {
    in_.scope.declare(name, Symbol::Kind::Array, in_.expander.add_array(std::move(array)));
  }
}

void StatementParser::constant_array() {
  const Token name = start_declaration();
  NamedArray array{.name = std::string(in_.source.at(name.place)),
                   .constant = true,
                   .first_row = std::ssize(in_.builder.model().arrays)};
  expect(lexer_, TokenKind::Colon, "':' and the entries, as in 'arr cost : {3, 1, 4};'");
  expect(lexer_, TokenKind::LeftBrace, "entries like '{3, 1, 4}'");
  array.sizes.push_back(kUnknownSize);
  array_entries(array, 0);
  expect(lexer_, TokenKind::Semicolon, "';'");
  in_.scope.declare(name, Symbol::Kind::Array, in_.expander.add_array(std::move(array)));
}

// Reads on from an opening brace. The first row at each depth sets the size that the others must have.
void StatementParser::array_entries(NamedArray& array, std::size_t depth) {
  const Place brace = lexer_.previous();
  if (array.sizes[depth] == kUnknownSize && lexer_.at(TokenKind::LeftBrace)) array.sizes.push_back(kUnknownSize);
  check_dimensions(array.sizes.size());
  const bool innermost = depth + 1 == array.sizes.size();
  std::vector<Value> row;
  Value size = 0;
  while (!lexer_.at(TokenKind::RightBrace)) {
    if (innermost) {
      row.push_back(constant_now(Role::Entry));
      array.elements.push_back({row.back()});
    } else {
      expect(lexer_, TokenKind::LeftBrace, "a row in braces");
      array_entries(array, depth + 1);
    }
    ++size;
    if (!lexer_.accept(TokenKind::Comma)) break;
  }
  expect_after_expression(lexer_, TokenKind::RightBrace, "',' or '}'");
  if (array.sizes[depth] != kUnknownSize && array.sizes[depth] != size) {
    in_.source.fail(brace.through(lexer_.previous()), "this row has " + counted(size, "item") + ", but the first has " +
                                                          std::to_string(array.sizes[depth]));
  }
  array.sizes[depth] = size;
  if (innermost) in_.builder.add_array(std::move(row));
}

void StatementParser::check_defines() const {
  for (const auto& [name, value] : defines_) {
    if (std::find(const_names_.begin(), const_names_.end(), name) != const_names_.end()) continue;
    if (unused_defines_ != nullptr) {
      unused_defines_->push_back(name);
      continue;
    }
    NearestName nearest(name);
    for (const std::string_view known : const_names_) nearest.consider(known);
    throw InputError(in_.source.name({}) + ": error: cannot set " + in_quotes(name) +
                     ": the model has no 'const' of that name" + nearest.suggestion());
  }
}

}  // namespace stcsp::detail
