// Operands, operators and brackets. The rest is in structured_forms.cpp, functions.cpp and tables.cpp.
#include "model/parse/expression_parser.hpp"

#include <array>
#include <limits>
#include <optional>
#include <string>

#include "model/model_limits.hpp"
#include "model/parse/hints.hpp"
#include "model/warnings.hpp"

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

bool is_builtin_function(Word word) { return function_named(word) || (word >= Word::Prev && word <= Word::Round); }

std::string index_count(const NamedArray& array) { return describe_indices(array.name, array.sizes.size()); }

}  // namespace

void ExpressionParser::read_up_to(Pending::Kind root) {
  // Only the constant parts of loops and tables come back here, so this bounds the recursion.
  if (++roots_ > kMaxHeaderNesting + 1) {
    in_.source.fail(lexer_.token().place,
                    "loop ranges and table rows nest deeper than the limit of " + std::to_string(kMaxHeaderNesting));
  }
  if (roots_ == 1) last_fold_index_ = {};
  pending_.push_back({.kind = root});
  const std::size_t depth = pending_.size();
  for (bool needs_operand = true;;) {
    while (needs_operand) needs_operand = operand();
    if (const BinaryOperator binary = binary_operator(lexer_.token().kind); binary.binding != Binding::Bracket) {
      push_binary(binary.binding, binary.op);
      needs_operand = true;
      continue;
    }
    reduce(Binding::Or);
    if (pending_.size() == depth) break;
    if (lexer_.at(TokenKind::Arrow)) {
      push_implication();
      needs_operand = true;
      continue;
    }
    if (lexer_.at(TokenKind::Until) && pending_.back().binding == Binding::Implies)
      refuse_inner_relation(in_.source, lexer_.token());
    reduce(Binding::Implies);
    needs_operand = continue_bracket();
  }
  pending_.pop_back();
  --roots_;
}

bool ExpressionParser::consequent() {
  until_bracket_ = lexer_.token().place.offset;
  met_until_ = false;
  expression();
  until_bracket_.reset();
  return met_until_;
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
  in_.emit({.argument = token.places,
            .place = start,
            .value = static_cast<Value>(negative ? 0 - token.number : token.number)});
  lexer_.advance();
}

inline bool ExpressionParser::name() {
  const Token token = lexer_.token();
  const Symbol symbol = in_.scope.find(token.word);
  const bool declared = symbol.kind != Symbol::Kind::Undeclared;
  // No variable can stand before a parenthesis, so a model that declares `sum` can still use the function.
  if (!declared || (is_builtin_function(token.word) && symbol.kind != Symbol::Kind::Function &&
                    lexer_.peek().kind == TokenKind::LeftParen)) {
    return builtin_name(token);
  }
  lexer_.advance();
  switch (symbol.kind) {
    case Symbol::Kind::Array:
    case Symbol::Kind::Parameter:
      return indexable_name(token, symbol.slot, symbol.kind == Symbol::Kind::Array);
    case Symbol::Kind::Function:
      return open_function_call(token, symbol.slot);
    case Symbol::Kind::Enum:
      in_.source.fail(token.place,
                      in_quotes(in_.source.at(token.place)) + " is an enum, and has no value; its names have");
    case Symbol::Kind::FoldIndex:
      last_fold_index_ = {symbol.declaration, token.place};
      [[fallthrough]];
    case Symbol::Kind::LoopLocal:
      ++loop_local_reads_;
      break;
    default:
      break;
  }
  if (lexer_.at(TokenKind::LeftBracket)) {
    in_.source.fail(token.place, in_quotes(in_.source.at(token.place)) + " is not an array");
  }
  warn_if_primed();
  in_.emit({.code = Instruction::Code::Load, .argument = symbol.slot, .place = token.place});
  return false;
}

bool ExpressionParser::builtin_name(const Token& name) {
  if (name.word == Word::False || name.word == Word::True) {
    in_.emit({.place = name.place, .value = name.word == Word::True ? 1 : 0});
    lexer_.advance();
    return false;
  }
  if (!is_builtin_function(name.word)) {
    if (name.word == defining_) in_.source.fail(name.place, "a function cannot call itself");
    in_.scope.refuse_unknown(name);
  }
  lexer_.advance();
  if (!lexer_.accept(TokenKind::LeftParen)) {
    in_.source.fail(name.place,
                    "unknown variable " + in_quotes(in_.source.at(name.place)) +
                        (name.word == Word::Prev ? "; 'prev (x, 1, d)' is the previous value of x, and d at time 0"
                                                 : "; the function of that name needs '(' after it"));
  }
  if (name.word == Word::Length) return open_length(name.place);
  if (const std::optional<Op> function = function_named(name.word)) {
    open_call(*function, name.place);
  } else {
    using enum Pending::Kind;
    open({.kind = name.word == Word::Prev ? Prev : name.word == Word::Round ? Round : Power, .place = name.place});
  }
  return true;
}

// What the last instruction pushes may be an array. As a whole argument of `sum` and the like, it stands for its
// elements.
void ExpressionParser::finish_array_operand(Place place) {
  if (pending_.back().kind == Pending::Kind::Arguments &&
      (lexer_.at(TokenKind::Comma) || lexer_.at(TokenKind::RightParen))) {
    in_.emit({.code = Instruction::Code::Spread, .place = place});
  }
}

// An array, or a parameter, which may stand for one.
bool ExpressionParser::indexable_name(const Token& name, std::uint32_t slot, bool is_array) {
  if (lexer_.accept(TokenKind::LeftBracket)) {
    open(
        {.kind = is_array ? Pending::Kind::Index : Pending::Kind::ParameterIndex, .callee = slot, .place = name.place});
    return true;
  }
  warn_if_primed();
  in_.emit(
      {.code = is_array ? Instruction::Code::Array : Instruction::Code::Load, .argument = slot, .place = name.place});
  finish_array_operand(name.place);
  return false;
}

inline void ExpressionParser::push_binary(Binding binding, Op op) {
  reduce(tighter(binding));
  const Place place = lexer_.token().place;
  const bool joins_chain = pending_.back().op == op && pending_.back().binding == binding &&
                           (op == Op::Or || op == Op::And || op == Op::Add);
  if (joins_chain) {
    ++pending_.back().count;
  } else {
    if (binding == Binding::Order && pending_.back().binding == binding) {
      warn(in_.builder().model(), place,
           "this compares the 0 or 1 of the comparison before it; write 'a " +
               std::string(in_.source.at(pending_.back().place)) + " x and x " + std::string(in_.source.at(place)) +
               " b', or add parentheses");
    }
    if (op != Op::Fby) reduce(binding);
    if (pending_.back().binding == Binding::Not && pending_[pending_.size() - 2].binding > Binding::Not) {
      in_.source.fail(pending_.back().place, "it is unclear how far this 'not' reaches; put it in parentheses");
    }
    pending_.push_back({.binding = binding, .op = op, .count = 2, .place = place});
  }
  lexer_.advance();
}

// `a -> b` is `not a or b`, and groups to the right.
void ExpressionParser::push_implication() {
  const Place place = lexer_.token().place;
  refuse_foreign_symbol(in_.source, place);
  in_.emit_apply(Op::Not, 1, place);
  pending_.push_back({.binding = Binding::Implies, .op = Op::Or, .count = 2, .place = place});
  lexer_.advance();
}

inline void ExpressionParser::reduce(Binding loosest) {
  while (pending_.back().binding >= loosest) {
    const Pending top = pending_.back();
    pending_.pop_back();
    if (top.op == Op::If || top.op == Op::Not) warn_if_misleading(top);
    if (top.op == Op::At) {
      warn_if_no_window(top.place);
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
  if (reduced.op == Op::If ? outer.op == Op::If : outer.binding > Binding::Implies) return;
  if (in_.builder().model().warnings.size() > kMaxWarnings) return;
  const Place whole = reduced.place.through(lexer_.previous());
  const std::string follower(in_.source.at(lexer_.token().place));
  const std::string reading = "'(" + excerpt(in_.source.at(whole)) + ") " + follower + " ...'";
  if (reduced.op == Op::If) {
    warn(in_.builder().model(), lexer_.token().place,
         "this reads as " + reading + "; add those parentheses, or write 'else (... " + follower + " ...)'");
  } else {
    warn(in_.builder().model(), whole,
         "this reads as " + reading + "; add those parentheses, or write 'not (... " + follower + " ...)'");
  }
}

// The time after this `@` has just ended.
void ExpressionParser::warn_if_no_window(Place at) {
  if (last_fold_index_.read.offset <= at.offset || last_fold_index_.declared.offset > at.offset) return;
  warn(in_.builder().model(), at.through(lexer_.previous()),
       "'e @ k' is e at the fixed time k, so this is no sliding window; for one write 'next (e, k)', and for the fixed "
       "times, with no warning, 'first next (e, k)'");
}

inline void ExpressionParser::warn_if_primed() {
  if (is_primed(lexer_)) warn(in_.builder().model(), {lexer_.previous().end(), 1}, kPrimeCure);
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
      if (const Pending& before = pending_[pending_.size() - 2]; lexer_.at(TokenKind::Comma) && before.op == Op::Next) {
        turn_into_shift();
        return continue_builtin();
      }
      if (pending_.back().place.offset == until_bracket_ && lexer_.accept(TokenKind::Until)) {
        pending_.back().kind = Pending::Kind::Goal;
        return true;
      }
      if (lexer_.at(TokenKind::Semicolon) || lexer_.at(TokenKind::End)) {
        in_.source.fail(pending_.back().place, "this '(' is never closed with ')'");
      }
      expect_after_expression(lexer_, TokenKind::RightParen, "')'");
      close();
      return false;
    case Pending::Kind::Goal:
      expect_after_expression(lexer_, TokenKind::RightParen, "')'");
      if (!lexer_.at(TokenKind::Semicolon)) refuse_token(lexer_, "';'");
      close();
      met_until_ = true;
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
    case Pending::Kind::ParameterIndex:
      return continue_index();
    case Pending::Kind::Call:
      return continue_function_call();
    case Pending::Kind::Shift:
    case Pending::Kind::Prev:
    case Pending::Kind::Round:
    case Pending::Kind::Power:
    case Pending::Kind::Length:
      return continue_builtin();
    default:
      return continue_call();
  }
}

// Whether a parameter is an array, and of how many dimensions, shows only when its function is expanded.
bool ExpressionParser::continue_index() {
  const bool of_parameter = pending_.back().kind == Pending::Kind::ParameterIndex;
  const NamedArray* array = of_parameter ? nullptr : &in_.array(pending_.back().callee);
  if (lexer_.at(TokenKind::Comma)) {
    in_.source.fail(lexer_.token().place, of_parameter ? "each index stands in its own brackets" : index_count(*array));
  }
  expect_after_expression(lexer_, TokenKind::RightBracket, "']'");
  const bool complete = ++pending_.back().count == (of_parameter ? 0 : array->sizes.size());
  const Place whole = pending_.back().place.through(lexer_.previous());
  if (lexer_.accept(TokenKind::LeftBracket)) {
    if (complete) in_.source.fail(whole, index_count(*array));
    return true;
  }
  warn_if_primed();
  const Pending index = close();
  if (complete) {
    in_.emit({.code = Instruction::Code::Index, .argument = index.count, .place = whole, .value = index.callee});
    return false;
  }
  in_.emit({.code = of_parameter ? Instruction::Code::Load : Instruction::Code::Array,
            .argument = index.callee,
            .place = whole});
  in_.emit({.code = Instruction::Code::IndexPart, .argument = index.count, .place = whole});
  finish_array_operand(whole);
  return false;
}

}  // namespace stcsp::detail
