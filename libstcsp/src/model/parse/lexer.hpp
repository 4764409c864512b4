// Cuts a model's text into tokens.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.hpp"
#include "model/sources.hpp"
#include "model/words.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// clang-format off
enum class TokenKind : std::uint8_t {
  End, Name, Number, String,
  // The reserved words, in the order of kReservedWords.
  Var, Arr, Until, Or, And, Not, Eq, Ne, Lt, Le, Gt, Ge, Fby, First, Next, Abs, If, Then, Else,
  Plus, Minus, Star, Slash, Percent, At,
  Less, LessEqual, EqualEqual, GreaterEqual, Greater, NotEqual, Arrow,
  Assign, Colon, Semicolon, Comma, Dots,
  LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace,
};

// Numbers the distinct words of a text. Those named here have a meaning but are not reserved: a model may declare them.
enum class Word : std::uint32_t {
  Const = static_cast<int>(TokenKind::Else) - static_cast<int>(TokenKind::Var) + 1,
  Let, Forall, In, Where, Eventually, Sum, All, Any, Min, Max, AllDifferent, Table, Obj,
  Always, Assume, Local, Minimize, Enum, Include, Bool, False, True, Prev, Pow, Length, Round, Regular,
  Maximize, Assert,
};

inline constexpr std::string_view kContextWords[] = {
  "const", "let", "forall", "in", "where", "eventually", "sum", "all", "any", "min", "max", "alldifferent", "table",
  "obj", "always", "assume", "local", "minimize", "enum", "include", "bool", "false", "true", "prev", "pow", "length",
  "round", "regular", "maximize", "assert",
};
// clang-format on

struct Token {
  TokenKind kind = TokenKind::End;
  Word word{};
  Place place;
  std::uint64_t number = 0;  // at most 2^63, which only a minus sign makes a Value
  std::uint8_t places = 0;   // by which the number is scaled

  [[nodiscard]] bool is(Word wanted) const { return kind == TokenKind::Name && word == wanted; }
  [[nodiscard]] bool is_reserved_word() const { return kind >= TokenKind::Var && kind <= TokenKind::Else; }
};

class Lexer {
 public:
  // Starts in the first file.
  Lexer(const Sources& source, Budget& budget);

  // Where the lexer stands, so that it can come back from an included file.
  struct Position {
    Token token;
    Place previous;
    std::uint32_t line = 1;
    std::uint32_t file_start = 0;
  };
  [[nodiscard]] Position position() const { return {token_, previous_, line_, file_start_}; }
  void go_to(const Position& position);
  // Goes to the first token of the file that starts at that offset.
  void start_file(std::uint32_t start);

  [[nodiscard]] const Token& token() const { return token_; }
  [[nodiscard]] bool at(TokenKind kind) const { return token_.kind == kind; }
  // The line of token(), and the place of the token before it.
  [[nodiscard]] std::uint32_t line() const { return line_; }
  [[nodiscard]] Place previous() const { return previous_; }
  // The byte that touches the end of the token before.
  [[nodiscard]] char after_previous() const { return text_[previous_.end() - file_start_]; }
  // The token after token().
  Token peek();

  void advance();
  bool accept(TokenKind kind) {
    if (!at(kind)) return false;
    advance();
    return true;
  }

  [[nodiscard]] const Sources& source() const { return *source_; }
  [[nodiscard]] std::string_view spelling(Word word) const { return words_[static_cast<std::size_t>(word)]; }

 private:
  // A word of up to 8 bytes is known by one comparison.
  struct ShortWord {
    std::uint64_t bytes = 0;
    Word word{};
  };

  const char* skip_blanks(const char* cursor);
  const char* skip_block_comment(const char* start);
  const char* scan_word(const char* start);
  const char* scan_number(const char* start);
  const char* scan_hexadecimal(const char* start);
  const char* scan_string(const char* start);
  const char* scan_symbol(const char* start);
  Word intern(std::string_view spelling);
  void grow_word_table();
  [[nodiscard]] Place place_of(const char* start, const char* end) const;

  const Sources* source_;
  const char* text_ = nullptr;  // of the file being read
  std::uint32_t file_start_ = 0;
  Ticker ticker_;
  Token token_;
  Place previous_;
  std::uint32_t line_ = 1;
  std::vector<std::string_view> words_;
  std::vector<std::uint32_t> word_table_;  // open addressing; 1 + a Word, or 0
  std::array<ShortWord, 256> short_words_{};
};

}  // namespace stcsp::detail
