// The subcommands `equal` and `includes`.
#include <iostream>
#include <set>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/pictures.hpp"
#include "stcsp/verify.hpp"

namespace stcsp::tools {
namespace {

Inclusion inclusion_of(const QueryInput& first, const QueryInput& second, Matching matching, const Options& options) {
  if (second.is_model() && first.is_model()) return includes(first.model(), second.model(), matching, options);
  find_missing(variables_alone(first), variables_alone(second), matching, options.limits);
  if (second.is_model()) return includes(first.automaton(options), second.model(), matching, options);
  const Automaton saved = second.automaton(options);
  Inclusion inclusion{find_missing(first.automaton(options), saved, matching, options.limits), {}};
  if (saved.state_count() == 0)
    inclusion.warnings.emplace_back("the automaton has no solution, so any property includes it");
  return inclusion;
}

std::optional<Difference> difference_of(const QueryInput& first, const QueryInput& second, bool both_ways,
                                        Matching matching, const Options& options) {
  if (both_ways) {
    find_difference(variables_alone(first), variables_alone(second), matching, options.limits);
    const Automaton solved_first = first.automaton(options);
    return find_difference(solved_first, second.automaton(options), matching, options.limits);
  }
  Inclusion inclusion = inclusion_of(first, second, matching, options);
  print_warnings(inclusion.warnings);
  return inclusion.missing ? std::optional(Difference{false, std::move(*inclusion.missing)}) : std::nullopt;
}

// With its owner's names, the trace can be checked against that.
std::vector<Variable> columns_of(const Difference& difference, const QueryInput& first, const QueryInput& second,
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
  const Matching matching = request.by_position ? Matching::ByPosition : Matching::ByName;
  const std::optional<Difference> difference = difference_of(inputs[0], inputs[1], both_ways, matching, options);
  std::ostream& out = verdict_stream(request.output);
  if (!difference) {
    print_to(out, both_ways ? "equal\n" : "included\n");
    return kYes;
  }
  print_to(out, std::string(both_ways ? "different" : "not included") + ": only " +
                    shown_name(difference->in_first ? request.first : request.second) + " has this solution\n");
  const std::vector<Variable> variables = columns_of(*difference, inputs[0], inputs[1], request.by_position);
  const auto content = [&](std::ostream& file) {
    if (request.output.ends_with(".svg")) return write_picture(file, variables, difference->trace);
    write_trace(file, variables, difference->trace);
  };
  write_output(or_standard_output(request.output), content, options.limits);
  return kNo;
}

}  // namespace

int run_equal(const QueryRequest& request, const Options& options) { return run_comparison(request, options, true); }

int run_includes(const QueryRequest& request, const Options& options) {
  return run_comparison(request, options, false);
}

}  // namespace stcsp::tools
