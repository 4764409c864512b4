// The part of ExpressionParser that reads a model's own functions, and `next (e, k)`, `prev`, `round`, `pow` and
// `length`.
#include <string>
#include <utility>
#include <vector>

#include "model/parse/expression_parser.hpp"
#include "model/parse/hints.hpp"

namespace stcsp::detail {

// A function cannot call itself, so each parameter needs just one slot.
std::uint32_t ExpressionParser::function(const Token& name) {
  const std::size_t names_before = in_.scope.count();
  const std::size_t first_instruction = in_.program.size();
  std::vector<std::uint32_t> slots;
  for (bool more = !lexer_.at(TokenKind::RightParen); more; more = lexer_.accept(TokenKind::Comma)) {
    const Token parameter = in_.scope.take_new_name(true);
    slots.push_back(in_.expander().add_slot());
    in_.scope.declare(parameter, Symbol::Kind::Parameter, slots.back());
  }
  expect(lexer_, TokenKind::RightParen, "',' or ')'");
  expect(lexer_, TokenKind::Assign, "'='");
  for (std::size_t i = slots.size(); i-- > 0;) {
    in_.emit({.code = Instruction::Code::Store, .argument = slots[i], .place = name.place});
  }
  defining_ = name.word;
  loops_outside_function_ = loops_.size();
  expression();
  loops_outside_function_ = 0;
  defining_.reset();
  in_.emit({.code = Instruction::Code::Return, .place = name.place});
  in_.scope.forget_after(names_before);
  Program body(in_.program.begin() + static_cast<std::ptrdiff_t>(first_instruction), in_.program.end());
  in_.program.resize(first_instruction);
  return in_.expander().add_function(std::move(body), slots.size());
}

bool ExpressionParser::open_function_call(const Token& name, std::uint32_t function) {
  if (!lexer_.accept(TokenKind::LeftParen)) {
    in_.source.fail(name.place,
                    in_quotes(in_.source.at(name.place)) + " is a function; its arguments follow in '(...)'");
  }
  ++loop_local_reads_;  // its body may read the index of a loop
  open({.kind = Pending::Kind::Call, .callee = function, .place = name.place});
  if (!lexer_.accept(TokenKind::RightParen)) return true;
  close_function_call();
  return false;
}

bool ExpressionParser::continue_function_call() {
  ++pending_.back().count;
  if (lexer_.accept(TokenKind::Comma)) return true;
  expect_after_expression(lexer_, TokenKind::RightParen, "',' or ')'");
  close_function_call();
  return false;
}

void ExpressionParser::close_function_call() {
  const Pending call = close();
  const std::size_t wanted = in_.expander().parameter_count(call.callee);
  if (call.count != wanted) {
    in_.source.fail(call.place.through(lexer_.previous()), in_quotes(in_.source.at(call.place)) + " takes " +
                                                               counted(wanted, "argument") + ", but gets " +
                                                               std::to_string(call.count));
  }
  in_.emit({.code = Instruction::Code::Call, .argument = call.callee, .place = call.place});
}

// After `length (`.
bool ExpressionParser::open_length(Place name) {
  const Symbol symbol = lexer_.at(TokenKind::Name) ? in_.scope.find(lexer_.token().word) : Symbol{};
  if (symbol.kind != Symbol::Kind::Enum) {
    open({.kind = Pending::Kind::Length, .place = name});
    return true;
  }
  lexer_.advance();
  expect(lexer_, TokenKind::RightParen, "')'");
  in_.emit({.place = name, .value = std::ssize(in_.enums[symbol.slot])});
  return false;
}

// The comma shows that `next (e` was no prefix operator before a parenthesis.
void ExpressionParser::turn_into_shift() {
  pending_.pop_back();
  pending_.back() = {.kind = Pending::Kind::Shift, .place = pending_.back().place};
}

// The first argument is any expression, and the others are constants.
bool ExpressionParser::continue_builtin() {
  using Code = Instruction::Code;
  struct Builtin {
    Code code;
    std::uint32_t arguments;
    std::string_view form;
  };
  Pending& call = pending_.back();
  const Builtin builtin =
      call.kind == Pending::Kind::Shift   ? Builtin{Code::Shift, 2, "'next (e, k)'"}
      : call.kind == Pending::Kind::Prev  ? Builtin{Code::Prev, 3, "'prev (e, k, d)', which is d before time k"}
      : call.kind == Pending::Kind::Round ? Builtin{Code::Round, 2, "'round (e, k)', which has k places"}
      : call.kind == Pending::Kind::Power ? Builtin{Code::Power, 2, "'pow (a, k)'"}
                                          : Builtin{Code::Length, 1, "'length (a)'"};
  const Place so_far = call.place.through(lexer_.previous());
  if (++call.count > 1) {
    const Role role = builtin.code == Code::Power   ? Role::Exponent
                      : builtin.code == Code::Round ? Role::Places
                      : call.count == 2             ? Role::Steps
                                                    : Role::Initial;
    in_.emit({.code = Code::Require, .argument = static_cast<std::uint32_t>(role), .place = so_far});
  }
  const bool needs_more = call.count < builtin.arguments;
  expect_after_expression(lexer_, needs_more ? TokenKind::Comma : TokenKind::RightParen,
                          (needs_more ? "',', as in " : "')', as in ") + std::string(builtin.form));
  if (!needs_more) in_.emit({.code = builtin.code, .place = close().place.through(lexer_.previous())});
  return needs_more;
}

}  // namespace stcsp::detail
