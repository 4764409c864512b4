#include "common/shown_solution.hpp"

#include <cstdint>
#include <utility>

#include "stcsp/columns.hpp"

namespace stcsp::tools {
namespace {

void end_at(Trace& trace, std::uint64_t last_time) {
  for (std::size_t row = 0; trace.stem.size() <= last_time; ++row) {
    trace.stem.push_back(trace.loop[row % trace.loop.size()]);
  }
  trace.stem.resize(last_time + 1);
  trace.loop.clear();
}

}  // namespace

ShownSolution show_solution(const Model& model, const Witness& witness, const std::vector<std::string>& names,
                            bool to_goal) {
  ShownSolution shown{model.variables(), witness};
  if (!shown.witness.trace) return shown;
  Trace& trace = *shown.witness.trace;
  if (!names.empty()) {
    Columns columns = select_columns(model, trace, names);
    shown.variables = std::move(columns.variables);
    trace = std::move(columns.trace);
  }
  if (to_goal && witness.goal_time) end_at(trace, *witness.goal_time);
  return shown;
}

std::string describe_plan(const Witness& plan) {
  std::string line;
  if (plan.goal_time) line = "goal time " + std::to_string(*plan.goal_time);
  if (plan.cost) line += (plan.goal_time ? ", cost " : "mean cost ") + plan.cost->text();
  if (plan.optimal) return line.empty() ? line : line + '\n';
  line += ", not proved optimal";
  if (const std::optional<Value> bound = plan.statistics.bound) {
    line += !plan.cost ? "; no goal time is below " : plan.maximized ? "; no cost is above " : "; no cost is below ";
    line += decimal_text(*bound, plan.cost ? plan.cost->places : 0);
  }
  return line + '\n';
}

}  // namespace stcsp::tools
