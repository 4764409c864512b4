#include "model/parse/scope.hpp"

#include <algorithm>
#include <string_view>

#include "model/parse/hints.hpp"
#include "support/text/nearest_name.hpp"

namespace stcsp::detail {
namespace {

std::string_view cure_for_foreign_word(std::string_view word) {
  if (word == "true") return "; write 1 for true";
  if (word == "false") return "; write 0 for false";
  if (word == "int" || word == "bool") return "; declare a variable like 'var x : [0, 9];'";
  if (word == "for") return "; a loop is written 'forall i in 0..9 { ... }'";
  if (word == "exists") return "; write 'any (i in 0..9) (...)'";
  if (word == "forall") return "; inside an expression write 'all (i in 0..9) (...)'";
  if (word == "eventually") return "; 'eventually' starts a constraint, and cannot stand inside one";
  if (word == "always" || word == "constraint") return "; leave the word out, since a constraint holds at every time";
  if (word == "prev" || word == "pre") return "; the previous value of x is '0 fby x', with 0 at time 0";
  return {};
}

}  // namespace

Token Scope::take_new_name() {
  const Sources& source = lexer_->source();
  const Token name = lexer_->token();
  if (name.is_reserved_word()) {
    source.fail(name.place, in_quotes(source.at(name.place)) + " is a reserved word; choose another name");
  }
  expect(*lexer_, TokenKind::Name, "a name");
  if (const Symbol earlier = find(name.word); earlier.kind != Symbol::Kind::Undeclared) {
    source.fail(name.place, in_quotes(source.at(name.place)) + " is already declared, on " +
                                source.describe_line(earlier.declaration, name.place));
  }
  return name;
}

void Scope::declare(const Token& name, Symbol::Kind kind, std::uint32_t slot) {
  const auto index = static_cast<std::size_t>(name.word);
  if (index >= symbols_.size()) symbols_.resize(index + 1);
  symbols_[index] = {kind, slot, name.place};
  declared_.push_back(name.word);
}

void Scope::forget_after(std::size_t count) {
  for (; declared_.size() > count; declared_.pop_back()) {
    symbols_[static_cast<std::size_t>(declared_.back())].kind = Symbol::Kind::Undeclared;
  }
}

void Scope::refuse_unknown(const Token& name) const {
  const Sources& source = lexer_->source();
  const std::string_view written = source.at(name.place);
  std::string cure(cure_for_foreign_word(written));
  if (const Place earlier = find(name.word).declaration; earlier.length != 0) {
    cure = "; the one on " + source.describe_line(earlier, name.place) + " is known only inside its loop";
  }
  if (cure.empty()) {
    NearestName nearest(written);
    for (const Word word : declared_) nearest.consider(lexer_->spelling(word));
    std::vector<std::string_view> words(std::begin(kReservedWords), std::end(kReservedWords));
    words.insert(words.end(), std::begin(kContextWords), std::end(kContextWords));
    for (const std::string_view word : words) {
      if (word != written && word.size() > 2 && word != "obj") nearest.consider(word);
    }
    cure = nearest.suggestion();
  }
  source.fail(name.place,
              "unknown variable " + in_quotes(written) + (cure.empty() ? "; declare it before its use" : cure));
}

}  // namespace stcsp::detail
