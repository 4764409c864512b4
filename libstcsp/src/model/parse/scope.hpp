// The names that a model has declared so far.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/parse/lexer.hpp"

namespace stcsp::detail {

struct Symbol {
  enum class Kind : std::uint8_t { Undeclared, Scalar, LoopLocal, FoldIndex, Parameter, Array, Function, Enum };
  Kind kind = Kind::Undeclared;
  std::uint32_t slot = 0;  // its place among the arrays, functions or enums, or else among the terms
  Place declaration;
};

class Scope {
 public:
  explicit Scope(Lexer& lexer) : lexer_(&lexer) {}

  [[nodiscard]] Symbol find(Word word) const {
    const auto index = static_cast<std::size_t>(word);
    return index < symbols_.size() ? symbols_[index] : Symbol{};
  }
  // Takes a name from the lexer, and refuses one that cannot be declared.
  // A parameter `may_hide` a name from outside its function.
  Token take_new_name(bool may_hide = false);
  void declare(const Token& name, Symbol::Kind kind, std::uint32_t slot);
  [[noreturn]] void refuse_unknown(const Token& name) const;

  // A loop or a function notes the count as it opens, and forgets the later names as it closes.
  [[nodiscard]] std::size_t count() const { return declared_.size(); }
  void forget_after(std::size_t count);

 private:
  struct Declared {
    Word word{};
    Symbol hidden;
  };

  Lexer* lexer_;
  std::vector<Symbol> symbols_;  // by Word
  std::vector<Declared> declared_;
};

}  // namespace stcsp::detail
