#include "model/parse/lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <utility>

#include "model/model_limits.hpp"
#include "model/parse/hints.hpp"

// The text holds no zero byte but the one that ends its string, so no scan needs a test for the end.
namespace stcsp::detail {
namespace {

constexpr std::uint64_t kLargestMagnitude = std::uint64_t{1} << 63;

constexpr std::array<TokenKind, 256> kOneByteSymbols = [] {
  using enum TokenKind;
  constexpr std::pair<char, TokenKind> kSymbols[] = {
      {'+', Plus},         {'-', Minus},     {'*', Star},      {'/', Slash},      {'%', Percent},
      {'@', At},           {'<', Less},      {'>', Greater},   {'=', Assign},     {':', Colon},
      {';', Semicolon},    {',', Comma},     {'(', LeftParen}, {')', RightParen}, {'[', LeftBracket},
      {']', RightBracket}, {'{', LeftBrace}, {'}', RightBrace}};
  std::array<TokenKind, 256> kinds{};
  for (const auto& symbol : kSymbols) kinds[static_cast<unsigned char>(symbol.first)] = symbol.second;
  return kinds;
}();

TokenKind two_byte_symbol(char first, char second) {
  if (second == '=') {
    if (first == '<') return TokenKind::LessEqual;
    if (first == '=') return TokenKind::EqualEqual;
    if (first == '>') return TokenKind::GreaterEqual;
    if (first == '!') return TokenKind::NotEqual;
  }
  if (first == '-' && second == '>') return TokenKind::Arrow;
  return first == '.' && second == '.' ? TokenKind::Dots : TokenKind::End;
}

std::uint32_t hash_of_word(std::string_view word) {
  std::uint32_t hash = 0;
  for (const char byte : word) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x01000193;
  return hash;
}

std::size_t home_slot(std::uint32_t hash, std::size_t slots) {
  const std::uint32_t mixed = hash * 0x9E3779B1U;
  return (mixed * std::uint64_t{slots}) >> 32;
}

}  // namespace

Lexer::Lexer(const Sources& source, Budget& budget) : source_(&source), ticker_(budget), word_table_(512) {
  for (const std::string_view word : kReservedWords) intern(word);
  for (const std::string_view word : kContextWords) intern(word);
  start_file(0);
}

void Lexer::go_to(const Position& position) {
  token_ = position.token;
  previous_ = position.previous;
  line_ = position.line;
  file_start_ = position.file_start;
  text_ = source_->from(file_start_).data();
}

void Lexer::start_file(std::uint32_t start) {
  go_to({.token = {.place = {start, 0}}, .file_start = start});
  advance();
}

Token Lexer::peek() {
  const Token current = token_;
  const Place previous = previous_;
  const std::uint32_t line = line_;
  advance();
  previous_ = previous;
  line_ = line;
  return std::exchange(token_, current);
}

void Lexer::advance() {
  ticker_.tick();
  previous_ = token_.place;
  const char* start = skip_blanks(text_ + (previous_.end() - file_start_));
  const char* end = is_digit(*start)       ? scan_number(start)
                    : is_word_byte(*start) ? scan_word(start)
                                           : scan_symbol(start);
  token_.place = place_of(start, end);
}

Place Lexer::place_of(const char* start, const char* end) const {
  return {file_start_ + static_cast<std::uint32_t>(start - text_), static_cast<std::uint32_t>(end - start)};
}

inline const char* Lexer::skip_blanks(const char* cursor) {
  for (;;) {
    while (*cursor == ' ') ++cursor;
    if (*cursor > '/') return cursor;
    if (*cursor >= '\t' && *cursor <= '\f') {
      line_ += *cursor++ == '\n' ? 1 : 0;
    } else if (*cursor == '\'' || (*cursor == '/' && cursor[1] == '/')) {
      cursor += std::strcspn(cursor, "\n");
    } else if (*cursor == '/' && cursor[1] == '*') {
      cursor = skip_block_comment(cursor);
    } else {
      return cursor;
    }
  }
}

const char* Lexer::skip_block_comment(const char* start) {
  const char* end = start + 2;
  for (; end[0] != '*' || end[1] != '/'; ++end) {
    if (*end == 0) source_->fail(place_of(start, start + 2), "this comment is never closed with '*/'");
    if (*end == '\n') ++line_;
  }
  return end + 2;
}

inline const char* Lexer::scan_word(const char* start) {
  const char* end = start;
  std::uint64_t bytes = 0;
  while (is_word_byte(*end)) bytes = bytes << 8 | static_cast<unsigned char>(*end++);
  ShortWord& recent = short_words_[bytes * 0x9E3779B97F4A7C15 >> 56];
  if (end - start > 8) {
    token_.word = intern({start, end});
  } else {
    if (recent.bytes != bytes) recent = {bytes, intern({start, end})};
    token_.word = recent.word;
  }
  token_.kind = token_.word < Word::Const
                    ? static_cast<TokenKind>(static_cast<int>(TokenKind::Var) + static_cast<int>(token_.word))
                    : TokenKind::Name;
  return end;
}

inline const char* Lexer::scan_number(const char* start) {
  const char* end = start;
  std::uint64_t number = 0;
  const auto scan_digits = [&] {
    for (; is_digit(*end); ++end) {
      number = number > kLargestMagnitude / 10 ? kLargestMagnitude + 1 : number * 10 + (*end - '0');
    }
  };
  scan_digits();
  token_.places = 0;
  if (*end == '.' && is_digit(end[1])) {
    const char* const fraction = ++end;
    scan_digits();
    if (end - fraction > kMaxPlaces) {
      source_->fail(place_of(start, end),
                    "this has more than the limit of " + std::to_string(kMaxPlaces) + " decimal places");
    }
    token_.places = static_cast<std::uint8_t>(end - fraction);
  }
  if (is_word_byte(*end) || (*end == '.' && is_digit(end[1])) || number > kLargestMagnitude) {
    if (end == start + 1 && *start == '0' && (*end | 32) == 'x') return scan_hexadecimal(start);
    const char* stop = end;
    while (is_word_byte(*stop) || (*stop == '.' && is_digit(stop[1]))) ++stop;
    refuse_number(*source_, place_of(start, stop));
  }
  token_.kind = TokenKind::Number;
  token_.number = number;
  return end;
}

const char* Lexer::scan_hexadecimal(const char* start) {
  const char* end = start + 2;
  while (is_word_byte(*end)) ++end;
  const auto [stop, error] = std::from_chars(start + 2, end, token_.number, 16);
  if (stop != end || error != std::errc() || token_.number > kLargestMagnitude) {
    refuse_number(*source_, place_of(start, end));
  }
  token_.kind = TokenKind::Number;
  return end;
}

const char* Lexer::scan_string(const char* start) {
  const char* end = start + 1 + std::strcspn(start + 1, "\"\n");
  if (*end != '"') source_->fail(place_of(start, end), "this file name is never closed with '\"'");
  token_.kind = TokenKind::String;
  return end + 1;
}

inline const char* Lexer::scan_symbol(const char* start) {
  token_.kind = TokenKind::End;
  if (*start == 0) return start;
  token_.kind = two_byte_symbol(start[0], start[1]);
  if (!at(TokenKind::End)) return start + 2;
  token_.kind = kOneByteSymbols[static_cast<unsigned char>(*start)];
  if (!at(TokenKind::End)) return start + 1;
  if (*start == '"') return scan_string(start);
  refuse_character(*source_, place_of(start, start).offset);
}

Word Lexer::intern(std::string_view spelling) {
  std::size_t slot = home_slot(hash_of_word(spelling), word_table_.size());
  for (; word_table_[slot] != 0; slot = (slot + 1) & (word_table_.size() - 1)) {
    if (words_[word_table_[slot] - 1] == spelling) return static_cast<Word>(word_table_[slot] - 1);
  }
  if (spelling.size() > kMaxNameLength) {
    source_->fail(place_of(spelling.data(), spelling.data() + spelling.size()),
                  "this name is longer than the limit of " + with_commas(kMaxNameLength) + " characters");
  }
  words_.push_back(spelling);
  word_table_[slot] = static_cast<std::uint32_t>(words_.size());
  if (words_.size() * 4 > word_table_.size()) grow_word_table();
  return static_cast<Word>(words_.size() - 1);
}

void Lexer::grow_word_table() {
  word_table_.assign(word_table_.size() * 2, 0);
  for (std::uint32_t word = 0; word < words_.size(); ++word) {
    std::size_t slot = home_slot(hash_of_word(words_[word]), word_table_.size());
    while (word_table_[slot] != 0) slot = (slot + 1) & (word_table_.size() - 1);
    word_table_[slot] = word + 1;
  }
}

}  // namespace stcsp::detail
