// Syntax errors, with fix-it hints for the mistakes that habits from other languages bring.
//
// A hint must never suggest text with another meaning. Where a spelling means different things in different languages,
// the hint says for which meaning each of ours stands.
#pragma once

#include <cstdint>
#include <string_view>

#include "io/text/nearest_name.hpp"
#include "model/parse/lexer.hpp"

namespace stcsp::detail {

// The hint for a word of another language that stands where an operand should, or nothing.
std::string_view cure_for_foreign_word(std::string_view word);
// Offers a word of the language to `nearest`, if `written` can be a mistyping of it and not another word.
void consider_keyword(NearestName& nearest, std::string_view written, std::string_view keyword);

// Refuses a symbol of another language if one covers `token`.
void refuse_foreign_symbol(const Sources& source, Place token);
[[noreturn]] void refuse_character(const Sources& source, std::uint32_t offset);
[[noreturn]] void refuse_number(const Sources& source, Place place);

// Refuses the current token, in whose place `expected` should stand.
[[noreturn]] void refuse_token(const Lexer& lexer, std::string_view expected);
// The same after an expression, where the token may have been meant as an operator.
[[noreturn]] void refuse_after_expression(const Lexer& lexer, std::string_view expected);
// Refuses a comparison symbol, `->` or `until` that stands inside an expression.
[[noreturn]] void refuse_inner_relation(const Sources& source, const Token& relation);
// Refuses two comparison symbols in one constraint. If `joined`, an `and` or an `or` stands between them.
[[noreturn]] void refuse_second_comparison(const Sources& source, const Token& first, const Token& second, bool joined);

inline constexpr const char* kPrimeCure = "an apostrophe starts a comment; write 'next x' for the next value of x";

// Whether an apostrophe touches the token before, which ends an operand, as in `x' == x + 1`.
inline bool is_primed(const Lexer& lexer) {
  if (lexer.after_previous() != '\'') return false;
  const std::string_view token = lexer.source().at(lexer.previous());
  return is_word(token) || token == "]" || token == ")";
}

// Skips a token of `kind`, or refuses the one that is there.
inline void expect(Lexer& lexer, TokenKind kind, std::string_view expected) {
  if (!lexer.accept(kind)) refuse_token(lexer, expected);
}
inline void expect_after_expression(Lexer& lexer, TokenKind kind, std::string_view expected) {
  if (!lexer.accept(kind)) refuse_after_expression(lexer, expected);
}

// Whether the token joins two expressions into a constraint.
inline bool is_relation(TokenKind kind) {
  return kind == TokenKind::Until || (kind >= TokenKind::Less && kind <= TokenKind::Arrow);
}

}  // namespace stcsp::detail
