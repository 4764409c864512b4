#include "common/trace_changes.hpp"

#include <string>

namespace stcsp::tools {

void write_changes(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace,
                   const std::vector<std::size_t>& open) {
  const std::size_t length = trace.stem.size() + trace.loop.size();
  std::vector<bool> hidden(variables.size());
  const Letter* before = nullptr;
  for (std::size_t time = 0; time < length; ++time) {
    if (time == trace.stem.size()) out << "loop:\n";
    if (time + 1 == length) {
      for (const std::size_t place : open) hidden[place] = true;
    }
    const Letter& letter = time < trace.stem.size() ? trace.stem[time] : trace.loop[time - trace.stem.size()];
    std::string changes;
    for (std::size_t place = 0; place < variables.size(); ++place) {
      const Value value = letter[place];
      // The loop is entered from its own end too.
      const bool differs_from_end = time == trace.stem.size() && trace.loop.back()[place] != value;
      if (hidden[place] || (before != nullptr && (*before)[place] == value && !differs_from_end)) continue;
      const Variable& variable = variables[place];
      const bool named = value >= 0 && value < std::ssize(variable.names);
      changes += (changes.empty() ? " " : ", ") + variable.name + " = " +
                 (named ? variable.names[static_cast<std::size_t>(value)] : decimal_text(value, variable.places));
    }
    out << "time " << time << ':' << (changes.empty() ? " no change" : changes) << '\n';
    before = &letter;
  }
}

}  // namespace stcsp::tools
