#include "common/shown_solution.hpp"

#include <cstdint>

namespace stcsp::tools {
namespace {

template <typename Item>
std::vector<Item> picked(const std::vector<Item>& items, const std::vector<std::size_t>& columns) {
  std::vector<Item> some;
  some.reserve(columns.size());
  for (const std::size_t column : columns) some.push_back(items[column]);
  return some;
}

void end_at(Trace& trace, std::uint64_t last_time) {
  for (std::size_t row = 0; trace.stem.size() <= last_time; ++row) {
    trace.stem.push_back(trace.loop[row % trace.loop.size()]);
  }
  trace.stem.resize(last_time + 1);
  trace.loop.clear();
}

}  // namespace

ShownSolution show_solution(const std::vector<Variable>& variables, const Witness& witness,
                            const std::vector<std::size_t>& columns, bool to_goal) {
  ShownSolution shown{variables, witness};
  if (!shown.witness.trace) return shown;
  Trace& trace = *shown.witness.trace;
  if (to_goal && witness.goal_time) end_at(trace, *witness.goal_time);
  if (columns.empty()) return shown;
  shown.variables = picked(variables, columns);
  for (Letter& letter : trace.stem) letter = picked(letter, columns);
  for (Letter& letter : trace.loop) letter = picked(letter, columns);
  return shown;
}

std::string describe_plan(const Witness& plan) {
  std::string line;
  if (plan.goal_time) line = "goal time " + std::to_string(*plan.goal_time);
  if (plan.cost) line += (plan.goal_time ? ", cost " : "mean cost ") + plan.cost->text();
  return line.empty() ? line : line + '\n';
}

}  // namespace stcsp::tools
