#include "model/parse/hints.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "support/text/nearest_name.hpp"

namespace stcsp::detail {
namespace {

struct Slip {
  std::string_view written;
  std::string_view cure;
};

// A longer spelling comes before its prefix.
constexpr Slip kSymbolSlips[] = {
    {"&&", "write 'and'"},
    {"&", "write 'and'"},
    {"||", "write 'or'"},
    {"|", "write 'or'"},
    {"!", "write 'not'"},
    {"~", "write 'not'"},
    {"?", "write 'if c then a else b'"},
    {"#", "a comment starts with '//'"},
    {"^", "write a power as a product, and an exclusive or as 'a ne b'"},
    {"**", "write a power as a product"},
    {"===", "write '=='"},
    {"!==", "write '!='"},
    {"=>", "write '->' for an implication, or '>=' for a comparison"},
    {"=<", "write '<='"},
    {"<>", "write '!=', or 'ne' inside an expression"},
    {"/=", "write '!=', or 'ne' inside an expression"},
    {"<->", "write 'a == b' for operands that are 0 or 1"},
    {"<=>", "write 'a == b' for operands that are 0 or 1"},
    {"+=", "write 'next x == x + 1'"},
    {":=", "write '==' in a constraint, or '=' in a 'const' or a 'let'"},
    {".", "a range is written 'low..high'"},
    {"\u2264", "write '<=', or 'le' inside an expression"},
    {"\u2265", "write '>=', or 'ge' inside an expression"},
    {"\u2260", "write '!=', or 'ne' inside an expression"},
    {"\u2192", "write '->'"},
    {"\u00D7", "write '*'"},
    {"\u2026", "write '..'"},
};

constexpr Slip kWordSlips[] = {
    {"mod", "write '%'"},  {"div", "write '/'"}, {"xor", "write 'ne'"},       {"implies", "write '->'"},
    {"neq", "write 'ne'"}, {"to", "write '..'"}, {"elif", "write 'else if'"},
};

// Refuses a foreign symbol that covers `token`. Having been cut in two tokens, it may start just before.
void refuse_foreign_symbol(const Sources& source, Place token) {
  const std::uint32_t offset = token.offset;
  for (std::uint32_t back = static_cast<std::uint32_t>(std::min<std::size_t>(source.before(offset).size(), 2)) + 1;
       back-- > 0;) {
    const std::string_view rest = source.from(offset - back);
    for (const Slip& slip : kSymbolSlips) {
      if (slip.written.size() < back + std::max(token.length, 1U) || !rest.starts_with(slip.written)) continue;
      source.fail({offset - back, static_cast<std::uint32_t>(slip.written.size())},
                  in_quotes(slip.written) + " is not part of the language; " + std::string(slip.cure));
    }
  }
}

std::string_view word_for(TokenKind comparison) {
  constexpr std::string_view kWords[] = {"lt", "le", "eq", "ge", "gt", "ne"};
  return kWords[static_cast<int>(comparison) - static_cast<int>(TokenKind::Less)];
}

std::string unexpected(const Lexer& lexer, std::string_view expected) {
  return "expected " + std::string(expected) + ", but found " +
         (lexer.at(TokenKind::End) ? "the end of the file" : in_quotes(lexer.source().at(lexer.token().place)));
}

std::string operator_suggestion(std::string_view written) {
  for (const Slip& slip : kWordSlips) {
    if (written == slip.written) return "; " + std::string(slip.cure);
  }
  NearestName nearest(written);
  for (const std::string_view word :
       {"and", "or", "eq", "ne", "lt", "le", "gt", "ge", "fby", "until", "then", "else"}) {
    nearest.consider(word);
  }
  return nearest.suggestion();
}

bool starts_a_line(const Lexer& lexer) {
  const Place gap{lexer.previous().end(), lexer.token().place.offset - lexer.previous().end()};
  return lexer.source().at(gap).find('\n') != std::string_view::npos;
}

// Another line or the end of a block follows, so the statement was most likely over.
bool seems_ended(const Lexer& lexer) {
  return starts_a_line(lexer) || lexer.at(TokenKind::End) || lexer.at(TokenKind::RightBrace);
}

[[noreturn]] void refuse_missing_semicolon(const Lexer& lexer) {
  lexer.source().fail({lexer.previous().end(), 0}, "missing ';' at the end of this statement");
}

}  // namespace

void refuse_character(const Sources& source, std::uint32_t offset) {
  refuse_foreign_symbol(source, {offset, 1});
  const auto lead = static_cast<unsigned char>(source.from(offset)[0]);
  const Place place{offset, lead >= 0xF0 ? 4U : lead >= 0xE0 ? 3U : lead >= 0xC0 ? 2U : 1U};
  if (lead < ' ' || lead == 0x7F) source.fail(place, "unexpected control character, code " + std::to_string(lead));
  source.fail(place, "unexpected character " + in_quotes(source.at(place)) +
                         (lead < 0x80 ? "" : "; a name has only ASCII letters, digits and underscores"));
}

void refuse_number(const Sources& source, Place place) {
  const std::string_view written = source.at(place);
  const std::size_t stop = written.find_first_not_of("0123456789");
  if (stop == std::string_view::npos) source.fail(place, in_quotes(written) + " does not fit in 64 signed bits");
  if (written[stop] == '.') source.fail(place, in_quotes(written) + " has a decimal point; values are integers");
  source.fail(place, in_quotes(written) + " is neither a number nor a name; a product is written with '*'");
}

void refuse_token(const Lexer& lexer, std::string_view expected) {
  refuse_foreign_symbol(lexer.source(), lexer.token().place);
  if (is_primed(lexer)) lexer.source().fail({lexer.previous().end(), 1}, kPrimeCure);
  if (expected == "';'" && !lexer.at(TokenKind::Comma) && seems_ended(lexer)) refuse_missing_semicolon(lexer);
  const Place place = lexer.at(TokenKind::End) ? Place{lexer.previous().end(), 0} : lexer.token().place;
  lexer.source().fail(place, unexpected(lexer, expected));
}

void refuse_after_expression(const Lexer& lexer, std::string_view expected) {
  const Sources& source = lexer.source();
  const Token& token = lexer.token();
  refuse_foreign_symbol(source, token.place);
  if (is_relation(token.kind)) refuse_inner_relation(source, token);
  if (lexer.at(TokenKind::Assign)) {
    source.fail(token.place, "'=' does not compare; write '==' in a constraint, or 'eq' inside an expression");
  }
  if (lexer.at(TokenKind::LeftParen) && !starts_a_line(lexer)) {
    source.fail(token.place, unexpected(lexer, expected) + "; write 'x @ 3' for a time, and '*' for a product");
  }
  if (token.is(Word::In) && !starts_a_line(lexer)) {
    source.fail(token.place, unexpected(lexer, expected) + "; write a set of values as 'table (x) in {1, 2}'");
  }
  if (lexer.at(TokenKind::Name) && !starts_a_line(lexer)) {
    const std::string suggestion = operator_suggestion(source.at(token.place));
    if (!suggestion.empty()) source.fail(token.place, unexpected(lexer, expected) + suggestion);
  }
  if (expected == "';'" && (lexer.at(TokenKind::RightParen) || lexer.at(TokenKind::RightBracket))) {
    source.fail(token.place, "this " + in_quotes(source.at(token.place)) + " closes nothing");
  }
  refuse_token(lexer, expected);
}

void refuse_inner_relation(const Sources& source, const Token& relation) {
  std::string cure = "it cannot stand inside an expression";
  if (relation.kind == TokenKind::Arrow) {
    cure = "inside an expression write 'not a or b'";
  } else if (relation.kind != TokenKind::Until) {
    cure = "inside an expression write " + in_quotes(word_for(relation.kind));
  }
  source.fail(relation.place, in_quotes(source.at(relation.place)) + " makes a whole constraint; " + cure);
}

void refuse_second_comparison(const Sources& source, const Token& first, const Token& second, bool joined) {
  if (joined) {
    source.fail(first.place.through(second.place),
                "a constraint has one comparison; to join two with 'and' or 'or', change both: inside an expression "
                "write " +
                    in_quotes(word_for(first.kind)) + " and " + in_quotes(word_for(second.kind)));
  }
  if (first.kind == TokenKind::EqualEqual) refuse_inner_relation(source, second);
  if (second.kind == TokenKind::EqualEqual) refuse_inner_relation(source, first);
  source.fail(second.place, "a constraint has one comparison; write two constraints, as in '0 <= x; x <= 9;'");
}

}  // namespace stcsp::detail
