#include "model/parse/scope.hpp"

#include <algorithm>
#include <string_view>

#include "io/text/nearest_name.hpp"
#include "model/parse/hints.hpp"

namespace stcsp::detail {

Token Scope::take_new_name(bool may_hide) {
  const Sources& source = lexer_->source();
  const Token name = lexer_->token();
  if (name.is_reserved_word()) {
    source.fail(name.place, in_quotes(source.at(name.place)) + " is a reserved word; choose another name");
  }
  expect(*lexer_, TokenKind::Name, "a name");
  if (const Symbol earlier = find(name.word);
      may_hide ? earlier.kind == Symbol::Kind::Parameter : earlier.kind != Symbol::Kind::Undeclared) {
    source.fail(name.place, in_quotes(source.at(name.place)) + " is already declared, on " +
                                source.describe_line(earlier.declaration, name.place));
  }
  return name;
}

void Scope::declare(const Token& name, Symbol::Kind kind, std::uint32_t slot) {
  const auto index = static_cast<std::size_t>(name.word);
  if (index >= symbols_.size()) symbols_.resize(index + 1);
  declared_.push_back({name.word, symbols_[index]});
  symbols_[index] = {kind, slot, name.place};
}

void Scope::forget_after(std::size_t count) {
  for (; declared_.size() > count; declared_.pop_back()) {
    const auto& [word, hidden] = declared_.back();
    Symbol& symbol = symbols_[static_cast<std::size_t>(word)];
    symbol = hidden.kind == Symbol::Kind::Undeclared ? Symbol{.declaration = symbol.declaration} : hidden;
  }
}

void Scope::refuse_unknown(const Token& name) const {
  const Sources& source = lexer_->source();
  const std::string_view written = source.at(name.place);
  std::string cure(cure_for_foreign_word(written));
  if (const Place earlier = find(name.word).declaration; earlier.length != 0) {
    cure = "; the one on " + source.describe_line(earlier, name.place) + " is known only inside its loop or function";
  }
  if (cure.empty()) {
    NearestName nearest(written);
    for (const Declared& known : declared_) nearest.consider(lexer_->spelling(known.word));
    for (const std::string_view word : kReservedWords) consider_keyword(nearest, written, word);
    for (const std::string_view word : kContextWords) consider_keyword(nearest, written, word);
    cure = nearest.suggestion();
  }
  source.fail(name.place,
              "unknown variable " + in_quotes(written) + (cure.empty() ? "; declare it before its use" : cure));
}

}  // namespace stcsp::detail
