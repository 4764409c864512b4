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

void add_check(Command& tool, QueryRequest& request) {
  Command& command =
      add_subcommand(tool, request, "check",
                     "Tell whether a trace is a solution or a prefix of one, or when and why it goes wrong", run_check);
  command.argument("TRACE", into(request.trace), "A CSV file with a column for each variable, or - for standard input");
  const auto add_names = [&request](const std::string& text) {
    for (std::string& name : split_list(text)) request.unobserved.push_back(std::move(name));
  };
  command
      .option("--unobserved", "NAMES", add_names,
              "Variables or arrays that the trace does not show; some values for them must fit")
      .repeated();
  command.notes = "A model's automaton is not built. On a pipe, a violation is reported when its row arrives.";
}

}  // namespace stcsp::tools
