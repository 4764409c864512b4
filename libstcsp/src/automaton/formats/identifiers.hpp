// Names of variables, as other languages allow them.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace stcsp::detail {

// Hands out identifiers that differ from each other.
class Identifiers {
 public:
  // ASCII letters, digits and underscores, with a letter first: `peg[0]` becomes `peg_0`.
  static std::string spell(std::string_view name) {
    const auto is_letter = [](char byte) { return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'); };
    std::string word = name.empty() || !is_letter(name.front()) ? "v" : "";
    for (const char byte : name) {
      if (byte != ']') word += is_letter(byte) || (byte >= '0' && byte <= '9') ? byte : '_';
    }
    return word;
  }

  // Adds underscores until the word is new.
  std::string claim(std::string_view name) {
    std::string word = spell(name);
    while (!taken_.insert(word).second) word += '_';
    return word;
  }

 private:
  std::set<std::string> taken_;
};

}  // namespace stcsp::detail
