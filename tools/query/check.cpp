#include <iostream>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "query/wording.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::tools {

int run_check(const QueryRequest& request, const Options& options) {
  const Limits& limits = options.limits;
  const QueryInput input = read_input(request, limits);
  const std::vector<NumberedTrace> traces =
      request.trace == "-" ? parse_traces(read_standard_input(limits), input.variables(), shown_name("-"), limits)
                           : load_traces(request.trace, input.variables(), limits);
  const Automaton automaton = input.automaton(options);
  bool all_accepted = true;
  for (const NumberedTrace& trace : traces) {
    const Check result = check(automaton, trace.trace, limits);
    print_to(std::cout, describe_check(result, trace, automaton));
    all_accepted = all_accepted && result.accepted();
  }
  return all_accepted ? kYes : kNo;
}

}  // namespace stcsp::tools
