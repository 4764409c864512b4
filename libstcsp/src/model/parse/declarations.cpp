// The part of StatementParser that reads `var`, `local`, `enum`, `arr`, `const` and `let`.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "io/text/nearest_name.hpp"
#include "model/model_limits.hpp"
#include "model/parse/hints.hpp"
#include "model/parse/statement_parser.hpp"
#include "model/parse/table_file.hpp"

namespace stcsp::detail {
namespace {

constexpr Value kUnknownSize = -1;

}  // namespace

void StatementParser::definition(bool constant) {
  lexer_.advance();
  const Token name = in_.scope.take_new_name();
  if (!constant && lexer_.accept(TokenKind::LeftParen)) {
    const std::uint32_t function = expressions_.function(name);
    expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
    return in_.scope.declare(name, Symbol::Kind::Function, function);
  }
  expect(lexer_, TokenKind::Assign, "'='");
  if (constant) {
    expressions_.constant(Role::Const);
  } else {
    expressions_.expression();
    in_.emit({.code = Instruction::Code::Single, .place = name.place});
  }
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  if (constant && blocks_.empty()) {
    const_names_.push_back(in_.source.at(name.place));
    const auto define = defines_.find(std::string(const_names_.back()));
    if (define != defines_.end()) {
      in_.program = {
          {.argument = checked_places(define->second.places), .place = name.place, .value = define->second.scaled}};
    }
  }
  const std::uint32_t slot = in_.expander().add_slot();
  in_.emit({.code = Instruction::Code::Store, .argument = slot, .place = name.place});
  if (!constant && blocks_.empty()) lets_.emplace_back(name.place, slot);
  in_.scope.declare(name, blocks_.empty() ? Symbol::Kind::Scalar : Symbol::Kind::LoopLocal, slot);
}

Token StatementParser::start_declaration() {
  if (!blocks_.empty()) {
    in_.source.fail(lexer_.token().place, "this cannot be declared inside a loop; declare an array before the loop");
  }
  lexer_.advance();
  return in_.scope.take_new_name();
}

Folded StatementParser::constant_now(Role role) {
  expressions_.constant(role);
  const Folded value = in_.expander().evaluate(in_.program);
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
    array.sizes.push_back(constant_now(Role::Size).value);
    expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  }
  expect(lexer_, TokenKind::Colon, "':' and a range, as in 'var x : [0, 9];'");
  Variable element{array.name, {}};
  const std::uint16_t enumeration = declared_range(element);
  expect(lexer_, TokenKind::Semicolon, "';'");
  array.elements = in_.builder().declare({std::move(element), array.sizes, local, {line, name.place}});
  for (Folded& term : array.elements) term.enumeration = enumeration;
  if (array.sizes.empty()) {
    in_.scope.declare(name, Symbol::Kind::Scalar, in_.expander().add_slot(array.elements[0]));
  } else {
    in_.scope.declare(name, Symbol::Kind::Array, in_.expander().add_array(std::move(array)));
  }
}

// Two bounds, `bool`, or the name of an enum. Returns the Folded::enumeration of the variable.
std::uint16_t StatementParser::declared_range(Variable& variable) {
  const Token token = lexer_.token();
  const Symbol symbol = token.kind == TokenKind::Name ? in_.scope.find(token.word) : Symbol{};
  if (symbol.kind == Symbol::Kind::Enum || token.is(Word::Bool)) {
    if (symbol.kind == Symbol::Kind::Enum) variable.names = in_.enums[symbol.slot];
    variable.range = {0, variable.names.empty() ? 1 : std::ssize(variable.names) - 1};
    lexer_.advance();
    return symbol.kind == Symbol::Kind::Enum ? EnumCheck::of_variable(symbol.slot) : 0;
  }
  if (token.kind == TokenKind::LeftBrace) {
    in_.source.fail(
        token.place,
        "a range is written by its two ends, like '[0, 1]', or as 'bool' or an 'enum'; where the values have "
        "gaps, add a constraint like 'table (x) in {0, 2, 5};'");
  }
  expect(lexer_, TokenKind::LeftBracket, "a range like '[0, 9]', 'bool', or the name of an 'enum'");
  const Folded min = constant_now(Role::Bound);
  expect_after_expression(lexer_, TokenKind::Comma, "',' between the bounds, as in '[0, 9]'");
  const Folded max = constant_now(Role::Bound);
  expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  variable = decimal_variable(variable.name, {min.value, min.places}, {max.value, max.places});
  return 0;
}

void StatementParser::enumeration() {
  const Token name = start_declaration();
  in_.scope.declare(name, Symbol::Kind::Enum, static_cast<std::uint32_t>(in_.enums.size()));
  const std::uint16_t tag = in_.expander().enums().add(name.place);
  std::vector<std::string>& names = in_.enums.emplace_back();
  expect(lexer_, TokenKind::LeftBrace, "the names in braces, as in 'enum Shift {OFF, DAY};'");
  do {
    const Token value = in_.scope.take_new_name();
    in_.scope.declare(value, Symbol::Kind::Scalar,
                      in_.expander().add_slot({.value = std::ssize(names), .enumeration = tag}));
    names.emplace_back(in_.source.at(value.place));
  } while (lexer_.accept(TokenKind::Comma) && !lexer_.at(TokenKind::RightBrace));
  expect(lexer_, TokenKind::RightBrace, "',' or '}' after a name, whose value is its place in the list");
  expect(lexer_, TokenKind::Semicolon, "';'");
}

void StatementParser::constant_array() {
  const Token name = start_declaration();
  NamedArray array{.name = std::string(in_.source.at(name.place)),
                   .constant = true,
                   .first_row = std::ssize(in_.builder().model().arrays)};
  expect(lexer_, TokenKind::Colon, "':' and the entries, as in 'arr cost : {3, 1, 4};'");
  if (lexer_.accept(TokenKind::String)) {
    array_file(array);
  } else {
    expect(lexer_, TokenKind::LeftBrace, "entries like '{3, 1, 4}', or a file name in double quotes");
    array.sizes.push_back(kUnknownSize);
    array_entries(array, 0);
    align_entries(array);
  }
  expect(lexer_, TokenKind::Semicolon, "';'");
  in_.scope.declare(name, Symbol::Kind::Array, in_.expander().add_array(std::move(array)));
}

// One row or one column gives one dimension.
void StatementParser::array_file(NamedArray& array) {
  const TableRows file = load_array(in_.builder().model(), lexer_.previous(), in_.budget);
  const std::size_t width = file.arity == 1 ? file.cells.size() : file.arity;
  if (width != file.cells.size()) array.sizes.push_back(static_cast<Value>(file.cells.size() / width));
  array.sizes.push_back(static_cast<Value>(width));
  in_.budget.admit(file.cells.size() * (sizeof(Value) + sizeof(Folded)));
  for (std::size_t start = 0; start < file.cells.size(); start += width) {
    const std::span<const Value> row = std::span(file.cells).subspan(start, width);
    in_.builder().add_array({row.begin(), row.end()});
  }
  array.elements.reserve(file.cells.size());
  for (const Value cell : file.cells) array.elements.push_back(constant_of({cell, file.places}));
}

// Gives all entries the places of the finest, in the array and in the model's rows.
void StatementParser::align_entries(NamedArray& array) {
  if (array.elements.empty()) return;
  const unsigned places = std::ranges::max(array.elements, {}, &Folded::places).places;
  auto entry = array.elements.begin();
  for (std::vector<Value>& row : std::span(in_.builder().model().arrays).subspan(array.first_row)) {
    for (Value& cell : row) {
      *entry = in_.expander().decimals().with_places(*entry, places);
      cell = entry++->value;
    }
  }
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
      array.elements.push_back(constant_now(Role::Entry));
      row.push_back(array.elements.back().value);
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
  if (innermost) in_.builder().add_array(std::move(row));
}

void StatementParser::record_lets() {
  ModelData& model = in_.builder().model();
  make_room(model.lets, lets_.size(), &in_.budget);
  for (const auto& [name, slot] : lets_) {
    const Folded term = in_.expander().slot(slot);
    if (Decimals::is_quotient(term)) continue;
    NamedExpr& named = model.lets.emplace_back();
    named.shown = {std::string(in_.source.at(name)), {term.value, term.value}, {}, term.places};
    if (term.is_constant()) continue;
    named.id = term.id;
    named.shown.range = model.range(term.id);
    const std::optional<std::size_t> enumeration = EnumCheck::index_of(term.enumeration);
    if (!enumeration || term.places != 0) continue;
    const Range all{0, std::ssize(in_.enums[*enumeration]) - 1};
    if (!all.contains(named.shown.range.min) || !all.contains(named.shown.range.max)) continue;
    in_.budget.admit(in_.enums[*enumeration].size() * sizeof(std::string));
    named.shown.range = all;
    named.shown.names = in_.enums[*enumeration];
  }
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
