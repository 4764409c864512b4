#include "stcsp/check.hpp"

#include <iostream>

#include "common/guard.hpp"
#include "query/subcommand.hpp"

namespace stcsp::tools {

int run_check(const QueryRequest& request, const Options& options) {
  const QueryInput input = read_input(request, options.limits);
  const auto print = [](const CheckReport& report) {
    print_to(std::cout, report.message);
    if (!report.accepted()) std::cout.flush();
  };
  const CheckOptions how{request.unobserved, options};
  const bool accepted = input.is_model() ? check_log(input.model(), request.trace, print, how)
                                         : check_log(input.automaton(options), request.trace, print, how);
  return accepted ? kYes : kNo;
}

}  // namespace stcsp::tools
