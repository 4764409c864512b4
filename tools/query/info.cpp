#include <iostream>

#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "query/wording.hpp"

namespace stcsp::tools {

int run_info(const QueryRequest& request, const Options& options) {
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  print_to(std::cout, describe_automaton(automaton, values_taken(automaton, options.limits)));
  return kYes;
}

}  // namespace stcsp::tools
