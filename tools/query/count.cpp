#include <iostream>

#include "common/guard.hpp"
#include "query/subcommand.hpp"

namespace stcsp::tools {

int run_count(const QueryRequest& request, const Options& options) {
  if (request.length.has_value() != request.values.empty())
    throw InputError("count needs either --length N or --values NAMES");
  if (request.goal_met && !request.length) throw InputError("--goal-met goes only with --length");
  const QueryInput input = read_input(request, options.limits);
  if (input.is_model() && !request.length) {
    print_to(std::cout, count_values(input.model(), request.values, options).count + "\n");
    return kYes;
  }
  const Automaton automaton = input.automaton(options);
  const std::string number = request.length ? count(automaton, prefixes_of(request), options.limits)
                                            : count_values(automaton, request.values, options.limits);
  print_to(std::cout, number + "\n");
  return kYes;
}

}  // namespace stcsp::tools
