// Syntax errors, with a cure for each slip that habits from other languages bring.
#pragma once

#include <cstdint>
#include <string_view>

#include "parse/lexer.hpp"

namespace stcsp::detail {

[[noreturn]] void refuse_character(const Source& source, std::uint32_t offset);
[[noreturn]] void refuse_number(const Source& source, Place place);

// Refuses the current token, in whose place `expected` should stand.
[[noreturn]] void refuse_token(const Lexer& lexer, std::string_view expected);
// The same after an expression, where the token may have been meant as an operator.
[[noreturn]] void refuse_after_expression(const Lexer& lexer, std::string_view expected);
// Refuses a comparison symbol, `->` or `until` that stands inside an expression.
[[noreturn]] void refuse_inner_relation(const Source& source, const Token& relation);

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
