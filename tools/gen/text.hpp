// Small pieces of model text that the families share.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace stcsp::gen {

// When a model's goal must hold.
struct Goal {
  enum class Kind { Until, At, Next, None };
  Kind kind = Kind::Until;
  std::uint64_t time = 0;
};

void write_goal(std::ostream& out, const Goal& goal, const std::string& condition);

void declare(std::ostream& out, const std::string& name, int min, int max);
// Also fixes the first value.
void declare(std::ostream& out, const std::string& name, int min, int max, int first);

// `peg3` for ("peg", 3).
inline std::string indexed(const char* name, int index) { return name + std::to_string(index); }
inline std::string equals(const std::string& name, int value) { return name + " eq " + std::to_string(value); }
inline std::string becomes(const std::string& name, const std::string& value) {
  return "next " + name + " eq " + value;
}
std::string join(const std::vector<std::string>& pieces, const char* separator);

// Joins `piece(0)` to `piece(count - 1)`.
template <typename Piece>
std::string join(int count, const char* separator, Piece piece) {
  std::string text;
  for (int index = 0; index < count; ++index) text += (index > 0 ? separator : "") + piece(index);
  return text;
}

}  // namespace stcsp::gen
