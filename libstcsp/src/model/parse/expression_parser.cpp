// Operands, operators and brackets. Loops, calls and tables are in structured_forms.cpp.
#include "model/parse/expression_parser.hpp"

#include <array>
#include <limits>
#include <optional>
#include <string>

#include "model/model_limits.hpp"
#include "model/parse/hints.hpp"
#include "model/parse/warnings.hpp"

namespace stcsp::detail {
namespace {

struct BinaryOperator {
  Binding binding = Binding::Bracket;  // for a token that is none
  Op op = Op::Constant;
};

constexpr auto kBinaryOperators = [] {
  std::array<BinaryOperator, static_cast<std::size_t>(TokenKind::RightBrace) + 1> table{};
  const auto set = [&](TokenKind kind, Binding binding, Op op) {
    table[static_cast<std::size_t>(kind)] = {binding, op};
  };
  set(TokenKind::Or, Binding::Or, Op::Or);
  set(TokenKind::And, Binding::And, Op::And);
  set(TokenKind::Eq, Binding::Equality, Op::Eq);
  set(TokenKind::Ne, Binding::Equality, Op::Ne);
  set(TokenKind::Lt, Binding::Order, Op::Lt);
  set(TokenKind::Le, Binding::Order, Op::Le);
  set(TokenKind::Gt, Binding::Order, Op::Gt);
  set(TokenKind::Ge, Binding::Order, Op::Ge);
  set(TokenKind::Plus, Binding::Sum, Op::Add);
  set(TokenKind::Minus, Binding::Sum, Op::Subtract);
  set(TokenKind::Star, Binding::Product, Op::Multiply);
  set(TokenKind::Slash, Binding::Product, Op::Divide);
  set(TokenKind::Percent, Binding::Product, Op::Modulo);
  set(TokenKind::At, Binding::At, Op::At);
  set(TokenKind::Fby, Binding::Fby, Op::Fby);
  return table;
}();

BinaryOperator binary_operator(TokenKind kind) { return kBinaryOperators[static_cast<std::size_t>(kind)]; }

std::optional<Op> function_named(Word word) {
  constexpr Op kFunctions[] = {Op::Add, Op::And, Op::Or, Op::Min, Op::Max, Op::AllDifferent, Op::Table};
  if (word < Word::Sum || word > Word::Table) return std::nullopt;
  return kFunctions[static_cast<std::size_t>(word) - static_cast<std::size_t>(Word::Sum)];
}

std::string index_count(const NamedArray& array) {
  return in_quotes(array.name) + " is an array that takes " + std::to_string(array.sizes.size()) +
         (array.sizes.size() == 1 ? " index" : " indices, each in its own brackets");
}

}  // namespace

void ExpressionParser::expression() {
  // Only the constant parts of loops and tables come back here, so this bounds the recursion.
  if (++roots_ > kMaxHeaderNesting + 1) {
    in_.source.fail(lexer_.token().place,
                    "loop ranges and table rows nest deeper than the limit of " + std::to_string(kMaxHeaderNesting));
  }
  pending_.push_back({.kind = Pending::Kind::Root});
  for (bool needs_operand = true;;) {
    while (needs_operand) needs_operand = operand();
    if (const BinaryOperator binary = binary_operator(lexer_.token().kind); binary.binding != Binding::Bracket) {
      push_binary(binary.binding, binary.op);
      needs_operand = true;
      continue;
    }
    reduce(Binding::Or);
    if (pending_.back().kind == Pending::Kind::Root) break;
    needs_operand = continue_bracket();
  }
  pending_.pop_back();
  --roots_;
}

void ExpressionParser::constant(Role role) {
  const Place start = lexer_.token().place;
  expression();
  in_.emit({.code = Instruction::Code::Require,
            .argument = static_cast<std::uint32_t>(role),
            .place = start.through(lexer_.previous())});
}

inline bool ExpressionParser::operand() {
  const Place place = lexer_.token().place;
  const auto prefix = [&](Op op, Binding binding = Binding::Prefix) {
    pending_.push_back({.binding = binding, .op = op, .count = 1, .place = place});
  };
  switch (lexer_.token().kind) {
    case TokenKind::Name:
      return name();
    case TokenKind::Number:
      number(false, place);
      return false;
    case TokenKind::Minus:
      lexer_.advance();
      if (!lexer_.at(TokenKind::Number)) {
        prefix(Op::Negate);
        return true;
      }
      number(true, place);
      return false;
    case TokenKind::LeftParen:
      open({.kind = Pending::Kind::Paren, .place = place});
      break;
    case TokenKind::If:
      open({.kind = Pending::Kind::Condition, .place = place});
      break;
    case TokenKind::Not:
      prefix(Op::Not, Binding::Not);
      break;
    case TokenKind::First:
      prefix(Op::First);
      break;
    case TokenKind::Next:
      prefix(Op::Next);
      break;
    case TokenKind::Abs:
      prefix(Op::Abs);
      break;
    default:
      refuse_token(lexer_, "an expression");
  }
  lexer_.advance();
  return true;
}

inline void ExpressionParser::number(bool negative, Place start) {
  const Token& token = lexer_.token();
  if (!negative && token.number > std::numeric_limits<Value>::max()) refuse_number(in_.source, token.place);
  in_.emit({.place = start, .value = static_cast<Value>(negative ? 0 - token.number : token.number)});
  lexer_.advance();
}

inline bool ExpressionParser::name() {
  const Token token = lexer_.token();
  const Symbol symbol = in_.scope.find(token.word);
  const std::optional<Op> function = function_named(token.word);
  if (symbol.kind == Symbol::Kind::Undeclared && !function) in_.scope.refuse_unknown(token);
  lexer_.advance();
  // No variable can stand before a parenthesis, so a model that declares `sum` can still use the function.
  if (function && lexer_.accept(TokenKind::LeftParen)) {
    open_call(*function, token.place);
    return true;
  }
  if (symbol.kind == Symbol::Kind::Undeclared) {
    in_.source.fail(token.place, "unknown variable " + in_quotes(in_.source.at(token.place)) +
                                     "; the function of that name needs '(' after it");
  }
  if (symbol.kind == Symbol::Kind::Array) return array_name(token, symbol.slot);
  if (lexer_.at(TokenKind::LeftBracket)) {
    in_.source.fail(token.place, in_quotes(in_.source.at(token.place)) + " is not an array");
  }
  warn_if_primed();
  if (symbol.kind == Symbol::Kind::LoopLocal) ++loop_local_reads_;
  in_.emit({.code = Instruction::Code::Load, .argument = symbol.slot, .place = token.place});
  return false;
}

bool ExpressionParser::array_name(const Token& name, std::uint32_t array) {
  if (lexer_.accept(TokenKind::LeftBracket)) {
    open({.kind = Pending::Kind::Index, .array = array, .place = name.place});
    return true;
  }
  const NamedArray& named = in_.expander.array(array);
  Pending& call = pending_.back();
  if (call.kind != Pending::Kind::Arguments || !(lexer_.at(TokenKind::Comma) || lexer_.at(TokenKind::RightParen))) {
    in_.source.fail(name.place, index_count(named) + "; write " + in_quotes(named.name + "[i]"));
  }
  if (call.count + named.elements.size() > kMaxModelOperands) {
    in_.source.fail(name.place, "this has more than the limit of " + with_commas(kMaxModelOperands) + " operands");
  }
  in_.emit({.code = Instruction::Code::Spread, .place = name.place, .value = array});
  call.count += static_cast<std::uint32_t>(named.elements.size()) - 1;
  return false;
}

inline void ExpressionParser::push_binary(Binding binding, Op op) {
  reduce(tighter(binding));
  const Place place = lexer_.token().place;
  const bool joins_chain = pending_.back().op == op && pending_.back().kind == Pending::Kind::Operator &&
                           (op == Op::Or || op == Op::And || op == Op::Add);
  if (joins_chain) {
    ++pending_.back().count;
  } else {
    if (binding == Binding::Order && pending_.back().binding == binding) {
      warn(in_.builder.model(), place,
           "this compares the 0 or 1 of the comparison before it; write 'a le x and x le b', or add parentheses");
    }
    if (op != Op::Fby) reduce(binding);
    if (pending_.back().binding == Binding::Not && pending_[pending_.size() - 2].binding > Binding::Not) {
      in_.source.fail(pending_.back().place, "it is unclear how far this 'not' reaches; put it in parentheses");
    }
    pending_.push_back({.binding = binding, .op = op, .count = 2, .place = place});
  }
  lexer_.advance();
}

inline void ExpressionParser::reduce(Binding loosest) {
  while (pending_.back().binding >= loosest) {
    const Pending top = pending_.back();
    pending_.pop_back();
    if (top.op == Op::If || top.op == Op::Not) warn_if_misleading(top);
    if (top.op == Op::At) {
      in_.emit({.code = Instruction::Code::Require,
                .argument = static_cast<std::uint32_t>(Role::Time),
                .place = top.place.through(lexer_.previous())});
    }
    in_.emit_apply(top.op, top.count, top.place);
  }
}

// The current token has just ended the last operand of `reduced`.
void ExpressionParser::warn_if_misleading(const Pending& reduced) {
  if (binary_operator(lexer_.token().kind).binding == Binding::Bracket) return;
  const Pending& outer = pending_.back();
  if (reduced.op == Op::If ? outer.op == Op::If : outer.binding != Binding::Bracket) return;
  if (in_.builder.model().warnings.size() > kMaxWarnings) return;
  const Place whole = reduced.place.through(lexer_.previous());
  const std::string follower(in_.source.at(lexer_.token().place));
  const std::string reading = "'(" + excerpt(in_.source.at(whole)) + ") " + follower + " ...'";
  if (reduced.op == Op::If) {
    warn(in_.builder.model(), lexer_.token().place,
         "this reads as " + reading + "; add those parentheses, or write 'else (... " + follower + " ...)'");
  } else {
    warn(in_.builder.model(), whole,
         "this reads as " + reading + "; add those parentheses, or write 'not (... " + follower + " ...)'");
  }
}

inline void ExpressionParser::warn_if_primed() {
  if (is_primed(lexer_)) warn(in_.builder.model(), {lexer_.previous().end(), 1}, kPrimeCure);
}

void ExpressionParser::check_nesting(std::size_t depth, Place place) const {
  if (depth > kMaxNesting) in_.source.fail(place, "this nests deeper than the limit of " + with_commas(kMaxNesting));
}

void ExpressionParser::open(Pending bracket) {
  check_nesting(++brackets_, bracket.place);
  pending_.push_back(bracket);
}

ExpressionParser::Pending ExpressionParser::close() {
  const Pending bracket = pending_.back();
  pending_.pop_back();
  --brackets_;
  return bracket;
}

inline bool ExpressionParser::continue_bracket() {
  switch (pending_.back().kind) {
    case Pending::Kind::Paren:
      if (lexer_.at(TokenKind::Semicolon) || lexer_.at(TokenKind::End)) {
        in_.source.fail(pending_.back().place, "this '(' is never closed with ')'");
      }
      expect_after_expression(lexer_, TokenKind::RightParen, "')'");
      close();
      return false;
    case Pending::Kind::Condition:
      expect_after_expression(lexer_, TokenKind::Then, "'then'");
      pending_.back().kind = Pending::Kind::Then;
      return true;
    case Pending::Kind::Then:
      expect_after_expression(lexer_, TokenKind::Else, "'else', which every 'if' needs");
      pending_.push_back({.binding = Binding::Prefix, .op = Op::If, .count = 3, .place = close().place});
      return true;
    case Pending::Kind::Index:
      return continue_index();
    default:
      return continue_call();
  }
}

bool ExpressionParser::continue_index() {
  const NamedArray& array = in_.expander.array(pending_.back().array);
  if (lexer_.at(TokenKind::Comma)) in_.source.fail(lexer_.token().place, index_count(array));
  expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  const bool needs_more = ++pending_.back().count < array.sizes.size();
  const Place whole = pending_.back().place.through(lexer_.previous());
  if (lexer_.accept(TokenKind::LeftBracket) != needs_more) in_.source.fail(whole, index_count(array));
  if (needs_more) return true;
  warn_if_primed();
  const Pending index = close();
  in_.emit({.code = Instruction::Code::Index, .argument = index.count, .place = whole, .value = index.array});
  return false;
}

}  // namespace stcsp::detail
