#include <iostream>

#include "common/guard.hpp"
#include "query/subcommand.hpp"

namespace stcsp::tools {

int run_count(const QueryRequest& request, const Options& options) {
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  print_to(std::cout, count(automaton, prefixes_of(request), options.limits) + "\n");
  return kYes;
}

}  // namespace stcsp::tools
