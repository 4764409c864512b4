#include "common/plan_query.hpp"

#include <ostream>

#include "stcsp/formats.hpp"

namespace stcsp::tools {

void PlanQueryFlags::add_to(Command& command) {
  command.option("--after", "FILE", into(after), "With --plan: begin with the rows of this trace");
  command.option(
      "--count", "K", [this](const std::string& text) { count = parse_integer<std::size_t>(text, 1); },
      "With --plan: the K best plans, which differ up to their goal time");
  command.option(
      "--below", "C", [this](const std::string& text) { below = decimal(text); },
      "With --plan: only a plan that is strictly better than C in its cost, or else in its goal time");
}

std::vector<Witness> PlanQueryFlags::find(const Model& model, const Options& options) const {
  PlanQuery query = after.empty() ? PlanQuery() : load_history(after, model, options.limits);
  query.below = below;
  const stcsp::Solver solver(model, {.search = options});
  if (!count) return {solver.plan(query, options.limits)};
  std::vector<Witness> plans = solver.plans(*count, query, options.limits);
  if (plans.empty()) plans.emplace_back();
  return plans;
}

void write_ranked_plans(std::ostream& out, const std::vector<ShownSolution>& plans, bool as_json) {
  std::vector<Trace> traces;
  for (const ShownSolution& plan : plans) {
    if (as_json) {
      write_plan_json(out << (&plan == plans.data() ? '[' : ','), plan.variables, plan.witness);
    } else {
      traces.push_back(plan.witness.trace.value_or(Trace()));
    }
  }
  if (as_json) {
    out << "]\n";
  } else {
    write_traces(out, plans.front().variables, traces);
  }
}

std::string describe_ranked_plans(const std::vector<Witness>& plans) {
  std::string lines;
  for (std::size_t rank = 0; rank < plans.size(); ++rank) {
    lines += "plan " + std::to_string(rank) + ": " + describe_plan(plans[rank]);
  }
  return lines;
}

}  // namespace stcsp::tools
