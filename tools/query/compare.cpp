// The subcommands `equal` and `includes`.
#include <iostream>
#include <set>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::tools {
namespace {

std::optional<Difference> difference_of(const Automaton& first, const Automaton& second, bool both_ways,
                                        const QueryRequest& request, const Limits& limits) {
  const Matching matching = request.by_position ? Matching::ByPosition : Matching::ByName;
  if (both_ways) return find_difference(first, second, matching, limits);
  std::optional<Trace> missing = find_missing(first, second, matching, limits);
  return missing ? std::optional(Difference{false, std::move(*missing)}) : std::nullopt;
}

// With its owner's names, the trace can be checked against that.
std::vector<Variable> columns_of(const Difference& difference, const Automaton& first, const Automaton& second,
                                 bool by_position) {
  if (by_position) return (difference.in_first ? first : second).variables();
  std::vector<Variable> variables = first.variables();
  std::set<std::string> names;
  for (const Variable& variable : variables) names.insert(variable.name);
  for (const Variable& variable : second.variables()) {
    if (!names.contains(variable.name)) variables.push_back(variable);
  }
  return variables;
}

int run_comparison(const QueryRequest& request, const Options& options, bool both_ways) {
  const std::vector<QueryInput> inputs = read_inputs(request, options.limits, true);
  difference_of(variables_alone(inputs[0]), variables_alone(inputs[1]), both_ways, request, options.limits);
  const Automaton first = inputs[0].automaton(options);
  const Automaton second = inputs[1].automaton(options);
  const std::optional<Difference> difference = difference_of(first, second, both_ways, request, options.limits);
  std::ostream& out = verdict_stream(request.output);
  if (!difference) {
    print_to(out, both_ways ? "equal\n" : "included\n");
    return kYes;
  }
  print_to(out, std::string(both_ways ? "different" : "not included") + ": only " +
                    shown_name(difference->in_first ? request.first : request.second) + " has this solution\n");
  const std::vector<Variable> variables = columns_of(*difference, first, second, request.by_position);
  write_output(
      or_standard_output(request.output), [&](std::ostream& file) { write_trace(file, variables, difference->trace); },
      options.limits);
  return kNo;
}

}  // namespace

int run_equal(const QueryRequest& request, const Options& options) { return run_comparison(request, options, true); }

int run_includes(const QueryRequest& request, const Options& options) {
  return run_comparison(request, options, false);
}

}  // namespace stcsp::tools
