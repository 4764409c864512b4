#include "model/parse/hints.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "io/text/nearest_name.hpp"

namespace stcsp::detail {
namespace {

struct Hint {
  std::string_view written;
  std::string_view cure;
  std::string_view as_connective{};  // another meaning, which a number as the next operand rules out
};

constexpr std::string_view kNotEqualCure = "for 'differs' write '!=', or 'ne' inside an expression";
constexpr std::string_view kEquivalenceCure =
    "for operands that are 0 or 1 write 'a == b', or '(a) eq (b)' inside an expression";
constexpr std::string_view kUpdateCure = "the next value of x is set like 'next x == x + 1'";
constexpr std::string_view kPowerCure = "a power with a constant exponent is 'pow (a, k)'";

// A longer spelling comes before its prefix.
constexpr Hint kSymbolHints[] = {
    {"&&", "write 'and'"},
    {"&", "it has no operators on bits; for x >= 0, the low k bits are 'x % pow (2, k)'",
     "; between conditions write 'and'"},
    {"||", "write 'or'"},
    {"|", "it has no operators on bits; for x >= 0, bit k is 'x / pow (2, k) % 2'",
     "; between conditions write 'or'; a magnitude is 'abs (x)'"},
    {"<<", "a left shift by a constant is 'x * pow (2, k)'; for one by a stream, list the powers in an 'arr'"},
    {">>", "for x >= 0, a right shift by a constant is 'x / pow (2, k)'"},
    {"!==", "write '!=', or 'ne' inside an expression"},
    {"!", "for a negation write 'not', in parentheses with its operand: '(not a)'"},
    {"~=", kNotEqualCure},
    {"~", "the complement of all bits of x is '(-1 - x)'", "; the negation of a condition is '(not a)'"},
    {"?", "write 'if c then a else (b)'"},
    {"#include", "write 'include \"rules.csp\";'"},
    {"#define", "write 'const N = 4;' or 'let f(a) = e;'"},
    {"#", "a comment starts with '//'"},
    {"^", kPowerCure, "; the exclusive or of values that are 0 or 1 is '(a) ne (b)'"},
    {"**", kPowerCure},
    {"===", "write '==', or 'eq' inside an expression"},
    {"==>", "write '->' for an implication"},
    {"=>", "write '->' for an implication, or '>=' for a comparison"},
    {"=<", "write '<=', or 'le' inside an expression"},
    {"<>", kNotEqualCure, "; 'at some time' is 'eventually p;'"},
    {"/=", "for 'differs' write '!=', or 'ne' inside an expression; the next value of x is set like 'next x == x / 2'"},
    {"<->", kEquivalenceCure},
    {"<=>", kEquivalenceCure},
    {"+=", kUpdateCure},
    {"++", kUpdateCure},
    {"-=", "the next value of x is set like 'next x == x - 1'"},
    {"*=", "the next value of x is set like 'next x == x * 2'"},
    {":=", "the next value of x is set by 'next x == e'; a 'const' or a 'let' takes '='"},
    {"...", "a range that includes both ends is written 'low..high'"},
    {"\u2264", "write '<=', or 'le' inside an expression"},
    {"\u2265", "write '>=', or 'ge' inside an expression"},
    {"\u2260", "write '!=', or 'ne' inside an expression"},
    {"\u2192", "write '->'"},
    {"\u00D7", "write '*'"},
    {"\u2026", "a range that includes both ends is written 'low..high'"},
};

// Words that stand where an operator should.
constexpr Hint kOperatorHints[] = {
    {"mod", "; write '%' for a remainder with the sign of its left side, or '(a % b + b) % b' for one with that of b"},
    {"rem", "; write '%'"},
    {"div", "; write '/' for a quotient that is rounded toward zero"},
    {"xor", "; for operands that are 0 or 1 write '(a) ne (b)'"},
    {"iff", "; for operands that are 0 or 1 write '(a) eq (b)'"},
    {"nand", "; write 'not (a and b)'"},
    {"nor", "; write 'not (a or b)'"},
    {"implies", "; write '->'"},
    {"neq", "; write 'ne'"},
    {"leq", "; write 'le'"},
    {"lte", "; write 'le'"},
    {"geq", "; write 'ge'"},
    {"gte", "; write 'ge'"},
    {"to", "; a range that includes both ends is written 'low..high'"},
    {"elif", "; write 'else if'"},
    {"elsif", "; write 'else if'"},
    {"elseif", "; write 'else if'"},
};

constexpr std::string_view kPreviousCure = "; 'prev (x, 1, d)' is the previous value of x, and d at time 0";

// Words that stand where an operand should.
constexpr Hint kOperandHints[] = {
    {"int", "; declare a variable like 'var x : [0, 9];'"},
    {"bool", "; declare a variable like 'var x : bool;'"},
    {"for", "; a loop is written 'forall i in 0..9 { ... }', and includes both ends"},
    {"exists", "; over an index write 'any (i in 0..9) (...)'"},
    {"forall", "; inside an expression write 'all (i in 0..9) (...)'"},
    {"count", "; add up comparisons, each of which is 0 or 1: 'sum (i in 0..9) (x[i] eq 1)'"},
    {"eventually",
     "; it stands only in the constraints 'eventually p;', 'always eventually p;' and 'p -> eventually q;'"},
    {"always", "; it stands only in the constraint 'always eventually p;'"},
    {"assume", "; it stands only at the start of a constraint"},
    {"assert", "; it stands only at the start of a constraint"},
    {"constraint", "; leave the word out, and mind that a constraint holds at every time"},
    {"pre", kPreviousCure},
    {"previous", kPreviousCure},
    {"mod", "; write 'a % b' for a remainder with the sign of a, or '(a % b + b) % b' for one with that of b"},
    {"power", "; a power with a constant exponent is 'pow (a, k)'"},
    {"floor", "; 'round (e, k)' gives the nearest number with k places, and '/' on whole numbers rounds toward zero"},
    {"float", "; a variable has the places of its bounds, as in 'var x : [0.0, 9.9];'"},
    {"real", "; a variable has the places of its bounds, as in 'var x : [0.0, 9.9];'"},
    {"len", "; the size of an array's first dimension is 'length (a)'"},
};

std::string_view find_hint(std::span<const Hint> hints, std::string_view written) {
  const auto hint = std::ranges::find(hints, written, &Hint::written);
  return hint == hints.end() ? std::string_view() : hint->cure;
}

std::string_view without_trailing_blanks(std::string_view text) {
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool ends_with_word(std::string_view text, std::string_view word) {
  return text.ends_with(word) && (text.size() == word.size() || !is_word_byte(text[text.size() - word.size() - 1]));
}

std::string cure_for_symbol(const Sources& source, const Hint& hint, Place place) {
  if (hint.cure == kPowerCure) {
    const std::string_view before = without_trailing_blanks(source.before(place.offset));
    if (ends_with_word(before, "next")) return "the value of x after k steps is 'next (x, k)'";
    if (ends_with_word(before, "prev")) return "the value of x k steps ago is 'prev (x, k, d)', with d before time k";
  }
  const std::string_view after = source.from(place.end());
  const std::size_t operand = after.find_first_not_of(" \t");
  const bool number_follows = operand != std::string_view::npos && is_digit(after[operand]);
  return std::string(hint.cure) + std::string(number_follows ? "" : hint.as_connective);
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
  if (const std::string_view cure = find_hint(kOperatorHints, written); !cure.empty()) return std::string(cure);
  NearestName nearest(written);
  for (const std::string_view word :
       {"and", "or", "eq", "ne", "lt", "le", "gt", "ge", "fby", "until", "then", "else"}) {
    consider_keyword(nearest, written, word);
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

// A comment that ends like a statement may have been meant as a division.
[[noreturn]] void refuse_missing_semicolon(const Lexer& lexer) {
  std::string_view rest = lexer.source().from(lexer.previous().end());
  rest = without_trailing_blanks(rest.substr(0, rest.find('\n')));
  const bool swallowed = rest.ends_with(';') && rest.substr(rest.find_first_not_of(" \t")).starts_with("//");
  lexer.source().fail(
      {lexer.previous().end(), 0},
      swallowed ? "this statement has no ';', because '//' starts a comment; '/' divides, and rounds toward zero"
                : "missing ';' at the end of this statement");
}

// Whether a block follows the condition of an `if`, or its `then` or `else`.
bool at_block_of_if(const Lexer& lexer, std::string_view expected) {
  const std::string_view before = lexer.source().at(lexer.previous());
  return lexer.at(TokenKind::LeftBrace) && (expected == "'then'" || before == "then" || before == "else");
}

}  // namespace

std::string_view cure_for_foreign_word(std::string_view word) { return find_hint(kOperandHints, word); }

// One letter turns a short word into another, as `nor` into `not` or `sin` into `min`, so there only a swap counts.
void consider_keyword(NearestName& nearest, std::string_view written, std::string_view keyword) {
  const auto same_letter = [](char a, char b) { return (a | 32) == (b | 32); };
  if (written == keyword || keyword == "obj") return;
  const bool swapped = std::ranges::is_permutation(written, keyword, same_letter);
  if (swapped || (keyword.size() > 3 && same_letter(written[0], keyword[0]))) nearest.consider(keyword);
}

// Having been cut in two tokens, the symbol may start just before.
void refuse_foreign_symbol(const Sources& source, Place token) {
  const auto most_back = static_cast<std::uint32_t>(std::min<std::size_t>(source.before(token.offset).size(), 2));
  for (std::uint32_t back = most_back + 1; back-- > 0;) {
    const std::string_view rest = source.from(token.offset - back);
    for (const Hint& hint : kSymbolHints) {
      if (hint.written.size() < back + std::max(token.length, 1U) || !rest.starts_with(hint.written)) continue;
      const Place place{token.offset - back, static_cast<std::uint32_t>(hint.written.size())};
      source.fail(place,
                  in_quotes(hint.written) + " is not part of the language; " + cure_for_symbol(source, hint, place));
    }
  }
}

void refuse_character(const Sources& source, std::uint32_t offset) {
  refuse_foreign_symbol(source, {offset, 1});
  const auto lead = static_cast<unsigned char>(source.from(offset)[0]);
  const Place place{offset, lead >= 0xF0 ? 4U : lead >= 0xE0 ? 3U : lead >= 0xC0 ? 2U : 1U};
  if (lead == '.' && (is_digit(source.from(offset).data()[1]) ||
                      (!source.before(offset).empty() && is_digit(source.before(offset).back())))) {
    source.fail(place, "a decimal point needs a digit on each side, as in '0.5' and '1.0'");
  }
  if (lead < ' ' || lead == 0x7F) source.fail(place, "unexpected control character, code " + std::to_string(lead));
  source.fail(place, "unexpected character " + in_quotes(source.at(place)) +
                         (lead < 0x80 ? "" : "; a name has only ASCII letters, digits and underscores"));
}

void refuse_number(const Sources& source, Place place) {
  const std::string_view written = source.at(place);
  const bool hexadecimal = written.starts_with("0x") || written.starts_with("0X");
  const std::size_t stop =
      hexadecimal ? written.find_first_not_of("0123456789abcdefABCDEF", 2) : written.find_first_not_of("0123456789.");
  if (stop == std::string_view::npos && written.size() > 2 && std::ranges::count(written, '.') < 2) {
    source.fail(place, in_quotes(written) + " does not fit in 64 signed bits");
  }
  source.fail(place,
              in_quotes(written) +
                  " is neither a number nor a name; a number is written like '1000', '0.25' or '0xFF', and a product "
                  "is written with '*'");
}

void refuse_token(const Lexer& lexer, std::string_view expected) {
  refuse_foreign_symbol(lexer.source(), lexer.token().place);
  if (is_primed(lexer)) lexer.source().fail({lexer.previous().end(), 1}, kPrimeCure);
  if (at_block_of_if(lexer, expected)) {
    lexer.source().fail(lexer.token().place,
                        "'if' has no block: it is the expression 'if c then a else b'; to guard constraints, write "
                        "each like 'c -> x eq 1;'");
  }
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
    source.fail(token.place,
                "'=' does not compare; write '==' in a constraint, or 'eq' inside an expression; nor does it assign: "
                "the next value of x is set by 'next x == e'");
  }
  if (lexer.at(TokenKind::LeftParen) && !starts_a_line(lexer)) {
    source.fail(token.place, unexpected(lexer, expected) +
                                 "; write 'x @ 3' for a fixed time, 'next x' for the following one, 'a[i]' for an "
                                 "element, and '*' for a product");
  }
  if (token.is(Word::In) && !starts_a_line(lexer)) {
    source.fail(token.place,
                unexpected(lexer, expected) +
                    "; write a set of values as 'table (x) in {1, 2}', and a range as 'x ge 1 and x le 5'");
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
  refuse_foreign_symbol(source, relation.place);
  std::string cure = "it cannot stand inside an expression";
  if (relation.kind == TokenKind::Arrow) {
    cure = "inside an expression it needs parentheses: '(a -> b)'";
  } else if (relation.kind == TokenKind::Until) {
    cure += "; a response is written 'p -> (a until q);'";
  } else {
    cure = "inside an expression write " + in_quotes(word_for(relation.kind));
  }
  source.fail(relation.place, in_quotes(source.at(relation.place)) + " makes a whole constraint; " + cure);
}

void refuse_second_comparison(const Sources& source, const Token& first, const Token& second, bool joined) {
  refuse_foreign_symbol(source, first.place);
  refuse_foreign_symbol(source, second.place);
  if (joined) {
    source.fail(first.place.through(second.place),
                "a constraint has one comparison; to join two with 'and' or 'or', change both: inside an expression "
                "write " +
                    in_quotes(word_for(first.kind)) + " and " + in_quotes(word_for(second.kind)));
  }
  const std::string chain = "a constraint has one comparison; write two constraints for a chain, as in 'a " +
                            std::string(source.at(first.place)) + " b; b " + std::string(source.at(second.place)) +
                            " c;'";
  if (first.kind != TokenKind::EqualEqual && second.kind != TokenKind::EqualEqual) source.fail(second.place, chain);
  const Token& inner = first.kind == TokenKind::EqualEqual ? second : first;
  source.fail(inner.place,
              chain + "; for the 0 or 1 of a comparison inside an expression write " + in_quotes(word_for(inner.kind)));
}

}  // namespace stcsp::detail
