#include "text.hpp"

namespace stcsp::gen {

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
