#include "model/parse/statement_parser.hpp"

#include <algorithm>
#include <utility>

#include "io/text/decode.hpp"
#include "io/text/read_file.hpp"
#include "model/definitions.hpp"
#include "model/parse/hints.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::detail {
namespace {

Op comparison_of(TokenKind kind) {
  constexpr Op kComparisons[] = {Op::Lt, Op::Le, Op::Eq, Op::Ge, Op::Gt, Op::Ne};
  return kComparisons[static_cast<int>(kind) - static_cast<int>(TokenKind::Less)];
}

bool is_comparison(TokenKind kind) { return kind >= TokenKind::Less && kind <= TokenKind::NotEqual; }

}  // namespace

StatementParser::StatementParser(ModelData& model, const ParseOptions& options, Budget& budget)
    : in_(model, budget), defines_(options.decimal_defines), unused_defines_(options.unused_defines) {
  for (const auto& [name, value] : options.defines) defines_.try_emplace(name, Decimal{value});
}

void StatementParser::parse() {
  if (lexer_.at(TokenKind::End))
    in_.builder().model().warnings.push_back(in_.source.name({}) + ": warning: the model is empty");
  file_ = identity_of_file(in_.source.name({}));
  while (!lexer_.at(TokenKind::End) || !outer_files_.empty()) {
    if (!lexer_.at(TokenKind::End)) {
      in_.backlog.during(in_.source.from(lexer_.token().place.offset).size(), [this] { parse_file(); });
      continue;
    }
    lexer_.go_to(outer_files_.back().resume);
    file_ = outer_files_.back().identity;
    outer_files_.pop_back();
  }
  check_defines();
  record_lets();
  definitions_of_locals(in_.builder().model(), in_.budget);  // refuses a local that is not defined
}

// Reads up to the end of a file, or until an `include` starts another.
void StatementParser::parse_file() {
  for (const std::size_t depth = outer_files_.size(); !lexer_.at(TokenKind::End) && outer_files_.size() == depth;) {
    const Place start = lexer_.token().place;
    try {
      statement();
    } catch (const BuildError& error) {
      in_.source.fail(start.through(lexer_.previous()), error.what());
    }
    if (!blocks_.empty()) continue;
    in_.backlog.add(in_.program);
    in_.program.clear();
  }
  if (!blocks_.empty()) in_.source.fail(blocks_.back().brace, "this '{' is never closed with '}'");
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
  if (at_keyword(Word::Enum)) return enumeration();
  if (at_keyword(Word::Include)) return include();
  if (at_keyword(Word::Minimize) || at_keyword(Word::Maximize)) return cost();
  if (at_keyword(Word::Obj)) {
    in_.source.fail(
        lexer_.token().place,
        "'obj' is not supported: the paper's solver parses it and ignores it; remove this statement, or ask for "
        "the cheapest plan with 'minimize e;'");
  }
  constraint();
}

void StatementParser::include() {
  if (!blocks_.empty()) in_.source.fail(lexer_.token().place, "'include' cannot stand inside a loop");
  lexer_.advance();
  expect(lexer_, TokenKind::String, "a file name in double quotes");
  const Place name = lexer_.previous();
  if (!lexer_.at(TokenKind::Semicolon)) refuse_token(lexer_, "';'");
  ModelData& model = in_.builder().model();
  const NamedFile file = find_named_file(model, name, "the file");
  if (file.identity == file_ ||
      std::ranges::any_of(outer_files_, [&](const OuterFile& outer) { return outer.identity == file.identity; })) {
    in_.source.fail(name, "this makes a cycle of includes: '" + excerpt(file.path, 400) + "' is still being read");
  }
  if (!included_.insert(file.identity).second) return;
  const std::uint32_t start =
      model.sources.add(decode_text(file.path, read_file(file.path, in_.budget), in_.budget, TextKind::Model));
  outer_files_.push_back({lexer_.position(), std::exchange(file_, file.identity)});
  lexer_.start_file(start);
}

// A declared name wins over the word, except before a token that can follow no variable.
bool StatementParser::at_keyword(Word word) {
  if (!lexer_.token().is(word)) return false;
  const Symbol::Kind kind = in_.scope.find(word).kind;
  if (kind == Symbol::Kind::Undeclared) return true;
  if (kind == Symbol::Kind::Function && lexer_.peek().kind == TokenKind::LeftParen) return false;
  using enum TokenKind;
  constexpr TokenKind kStartsOfOperands[] = {Name, Number, String, Not, First, Next, Abs, If, LeftParen};
  return std::ranges::find(kStartsOfOperands, lexer_.peek().kind) != std::end(kStartsOfOperands);
}

void StatementParser::constraint() {
  const Place start = lexer_.token().place;
  const std::uint32_t line = lexer_.line();
  const Prefix prefix = at_keyword(Word::Assume)   ? Prefix::Assume
                        : at_keyword(Word::Assert) ? Prefix::Assert
                                                   : Prefix::None;
  if (prefix != Prefix::None) lexer_.advance();
  if (at_keyword(Word::Regular)) {
    if (prefix == Prefix::Assert) {
      in_.source.fail(lexer_.token().place,
                      "'regular' cannot be asserted; compare the model with the automaton by 'stcsp-query includes'");
    }
    return regular({.code = Instruction::Code::Regular, .prefix = prefix, .argument = line, .place = start});
  }
  const bool recurs = at_keyword(Word::Always);
  if (recurs) {
    lexer_.advance();
    if (!lexer_.token().is(Word::Eventually)) {
      in_.source.fail(lexer_.previous(),
                      "'always' stands only in 'always eventually p;'; a comparison or an '->' holds at every time "
                      "without it");
    }
  }
  Form form = recurs ? Form::Recurring : Form::Until;
  Op top = Op::Constant;
  if (recurs || at_keyword(Word::Eventually)) {
    in_.emit({.place = start, .value = 1});
    if (goal(prefix == Prefix::Assert && !recurs)) form = Form::Lasting;
  } else {
    form = relation(prefix, top);
  }
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  in_.emit({.code = Instruction::Code::Post,
            .op = top,
            .prefix = prefix,
            .argument = line,
            .place = start.through(lexer_.previous()),
            .value = static_cast<Value>(form)});
}

// Reads on from the word `regular`, and completes `post`.
void StatementParser::regular(Instruction post) {
  lexer_.advance();
  expect(lexer_, TokenKind::LeftParen, "'(', as in 'regular (x, y) in \"saved.stcsp\";'");
  in_.emit({.code = Instruction::Code::Mark, .place = post.place});
  if (!lexer_.at(TokenKind::RightParen)) {
    do {
      expressions_.argument();
    } while (lexer_.accept(TokenKind::Comma));
  }
  expect_after_expression(lexer_, TokenKind::RightParen, "',' or ')'");
  if (!lexer_.token().is(Word::In)) refuse_token(lexer_, "'in' and the file of an automaton");
  lexer_.advance();
  expect(lexer_, TokenKind::String, "a file name in double quotes");
  const NamedFile file = find_named_file(in_.builder().model(), lexer_.previous(), "the automaton");
  expect(lexer_, TokenKind::Semicolon, "';', since 'regular' is a whole constraint");
  post.value = in_.expander().add_automaton(load_automaton(file.path, in_.budget.limits()));
  post.place = post.place.through(lexer_.previous());
  in_.emit(post);
}

// Reads one expression, or two with a comparison, `->` or `until` between them. `top` becomes the `op` of the Post.
Form StatementParser::relation(Prefix prefix, Op& top) {
  const bool starts_with_first = lexer_.at(TokenKind::First);
  expressions_.expression();
  const Token sign = lexer_.token();
  if (!is_relation(sign.kind)) {
    if (starts_with_first && in_.program.back().op == Op::And) top = Op::First;
    return Form::Always;
  }
  lexer_.advance();
  if (sign.kind == TokenKind::Arrow) return implication(sign.place);
  expressions_.expression();
  if (sign.kind == TokenKind::Until) return Form::Until;
  if (lexer_.at(TokenKind::Arrow) || lexer_.at(TokenKind::Until)) {
    refuse_foreign_symbol(in_.source, lexer_.token().place);
    refuse_inner_relation(in_.source, sign);
  }
  if (is_comparison(lexer_.token().kind)) {
    const Op last = in_.program.back().op;
    refuse_second_comparison(in_.source, sign, lexer_.token(), last == Op::And || last == Op::Or);
  }
  in_.emit_apply(comparison_of(sign.kind), 2, sign.place);
  // Each element's equation is posted on its own, so that it can define a local.
  if (sign.kind == TokenKind::EqualEqual && prefix != Prefix::Assert) {
    top = Op::Eq;
    in_.program.back().value = 1;
  }
  return Form::Always;
}

// Reads on after the `->` of a constraint.
Form StatementParser::implication(Place arrow) {
  if (at_keyword(Word::Eventually)) {
    goal(false);
    return Form::Response;
  }
  const auto negation = std::ssize(in_.program);
  in_.emit_apply(Op::Not, 1, arrow);
  if (expressions_.consequent()) {
    in_.program.erase(in_.program.begin() + negation);
    return Form::ResponseUntil;
  }
  in_.emit_apply(Op::Or, 2, arrow);
  return Form::Always;
}

// Reads on from the word `eventually`, and returns whether `always` follows it.
bool StatementParser::goal(bool may_last) {
  lexer_.advance();
  const bool lasts = at_keyword(Word::Always);
  if (lasts && !may_last) {
    in_.source.fail(lexer_.previous().through(lexer_.token().place),
                    "no deterministic automaton has 'eventually always p'; declare a variable that can only rise, "
                    "from which on p holds: 'var settled : bool; settled <= next settled; settled -> p; eventually "
                    "settled;'; to check it instead, write 'assert eventually always p;'");
  }
  if (lasts) lexer_.advance();
  expressions_.expression();
  return lasts;
}

void StatementParser::cost() {
  const Place start = lexer_.token().place;
  const std::uint32_t line = lexer_.line();
  if (!blocks_.empty()) {
    in_.source.fail(start, in_quotes(in_.source.at(start)) +
                               " cannot stand inside a loop; add the costs up with 'sum (i in 0..9) (...)'");
  }
  const bool maximizes = lexer_.token().is(Word::Maximize);
  lexer_.advance();
  expressions_.expression();
  expect_after_expression(lexer_, TokenKind::Semicolon, "';'");
  in_.emit({.code = Instruction::Code::Minimize,
            .argument = line,
            .place = start.through(lexer_.previous()),
            .value = maximizes ? 1 : 0});
}

void StatementParser::open_block() {
  lexer_.advance();
  const bool parenthesised = lexer_.accept(TokenKind::LeftParen);
  const std::uint32_t loops = expressions_.open_loops(Symbol::Kind::LoopLocal);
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

}  // namespace stcsp::detail
