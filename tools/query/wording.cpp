#include "query/wording.hpp"

#include <algorithm>

#include "common/manual.hpp"

namespace stcsp::tools {
namespace {

std::string number_of(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string range_in_words(Range range, unsigned places) {
  return decimal_text(range.min, places) + (range.min == range.max ? "" : ".." + decimal_text(range.max, places));
}

std::string table_of_values(const std::vector<Variable>& variables, const std::vector<std::vector<Range>>& values) {
  std::vector<std::vector<std::string>> rows{{"variable", "declared", "in some solution"}};
  for (std::size_t at = 0; at < variables.size(); ++at) {
    std::vector<std::string> ranges(values[at].size());
    const auto in_words = [&](Range range) { return range_in_words(range, variables[at].places); };
    std::ranges::transform(values[at], ranges.begin(), in_words);
    rows.push_back({variables[at].name, in_words(variables[at].range), ranges.empty() ? "none" : join(ranges, ", ")});
  }
  for (const std::size_t column : {0, 1}) {
    std::size_t width = 0;
    for (const auto& row : rows) width = std::max(width, row[column].size());
    for (auto& row : rows) row[column].resize(width, ' ');
  }
  std::string table;
  for (const auto& row : rows) table += join(row, "  ") + "\n";
  return table;
}

}  // namespace

std::string size_in_words(const Automaton& automaton) {
  return number_of(automaton.state_count(), "state") + ", " + number_of(automaton.edge_count(), "edge");
}

std::string describe_automaton(const Automaton& automaton, const std::vector<std::vector<Range>>& values) {
  std::size_t accepting = 0;
  for (StateId state = 0; state < automaton.state_count(); ++state) accepting += automaton.accepting(state) ? 1 : 0;
  std::string text = (automaton.initial() ? "satisfiable: " : "unsatisfiable: ") + size_in_words(automaton) + ", " +
                     number_of(accepting, "accepting state") + "\n";
  if (automaton.has_recurring_goals())
    text += "with recurring goals: a solution visits accepting states again and again\n";
  if (automaton.has_assumptions()) text += "from a model with assumptions\n";
  if (const std::optional<Game>& game = automaton.strategy(); game && game->for_inputs) {
    text += std::string("a strategy of the inputs, ") + (game->simultaneous ? "which see" : "which do not see") +
            " each step's other variables: " + join(game->inputs, ", ") + "\n";
  } else if (game) {
    text += std::string("a strategy ") + (game->simultaneous ? "that does not see" : "that sees") +
            " each step's inputs: " + join(game->inputs, ", ") + "\n";
  }
  return text + table_of_values(automaton.variables(), values);
}

}  // namespace stcsp::tools
