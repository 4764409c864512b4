// Syntax errors, with a cure for each slip that habits from other languages bring.
#pragma once

#include <cstdint>
#include <string_view>

#include "model/parse/lexer.hpp"

namespace stcsp::detail {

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
