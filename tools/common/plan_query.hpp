// --after, --count and --below: the plans that need a Solver.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "common/command.hpp"
#include "common/shown_solution.hpp"
#include "stcsp/solver.hpp"

namespace stcsp::tools {

struct PlanQueryFlags {
  void add_to(Command& command);
  [[nodiscard]] bool given() const { return !after.empty() || count || below; }
  // Best first. With no plan it is one witness that has no trace.
  [[nodiscard]] std::vector<Witness> find(const Model& model, const Options& options) const;

  std::string after;
  std::optional<std::size_t> count;
  std::optional<Decimal> below;
};

// As a JSON list, or as CSV with a column `_sample`. There must be a plan.
void write_ranked_plans(std::ostream& out, const std::vector<ShownSolution>& plans, bool as_json);
// A line for each, like `plan 0: goal time 5, cost 17`.
std::string describe_ranked_plans(const std::vector<Witness>& plans);

}  // namespace stcsp::tools
