#include "text.hpp"

#include "common/command.hpp"

namespace stcsp::gen {

Goal parse_goal(const std::string& text) {
  if (text == "until") return {Goal::Kind::Until};
  if (text == "none") return {Goal::Kind::None};
  if (text.starts_with("at:"))
    return {Goal::Kind::At, tools::parse_integer<std::uint64_t>(text.substr(3), 0, 1000000000)};
  if (text.starts_with("next:"))
    return {Goal::Kind::Next, tools::parse_integer<std::uint64_t>(text.substr(5), 0, 1000000)};
  throw InputError("'" + text + "' is none of until, at:T, next:T and none");
}

void write_goal(std::ostream& out, const Goal& goal, const std::string& condition) {
  const std::string operand = condition.find(' ') == std::string::npos ? condition : "(" + condition + ")";
  switch (goal.kind) {
    case Goal::Kind::Until:
      out << "1 until " << condition << ";\n";
      break;
    case Goal::Kind::At:
      out << operand << " @ " << goal.time << " == 1;\n";
      break;
    case Goal::Kind::Next:
      out << "first ";
      for (std::uint64_t step = 0; step < goal.time; ++step) out << "next ";
      out << operand << " == 1;\n";
      break;
    case Goal::Kind::None:
      break;
  }
}

void declare(std::ostream& out, const std::string& name, int min, int max) {
  out << "var " << name << " : [" << min << ", " << max << "];\n";
}

void declare(std::ostream& out, const std::string& name, int min, int max, int first) {
  declare(out, name, min, max);
  out << "first " << name << " == " << first << ";\n";
}

std::string join(const std::vector<std::string>& pieces, const char* separator) {
  return join(static_cast<int>(pieces.size()), separator, [&](int index) { return pieces[index]; });
}

}  // namespace stcsp::gen
