#include <iostream>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/pictures.hpp"

namespace stcsp::tools {

int run_sample(const QueryRequest& request, const Options& options) {
  const bool draws = request.output.ends_with(".svg");
  if (draws && request.sample_count != 1) throw InputError("a picture shows one sample; leave out --count");
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  const std::vector<Trace> traces =
      sample(automaton, prefixes_of(request), request.sample_count, request.seed, options.limits);
  if (traces.empty()) {
    print_to(std::cerr, automaton.initial() ? "no prefix of that length ends in an accepting state\n"
                                            : "unsatisfiable: there is no prefix to draw\n");
    return kNo;
  }
  const auto content = [&](std::ostream& out) {
    if (draws) return write_picture(out, automaton.variables(), traces.front());
    if (traces.size() == 1) return write_trace(out, automaton.variables(), traces.front());
    write_traces(out, automaton.variables(), traces);
  };
  write_output(or_standard_output(request.output), content, options.limits);
  return kYes;
}

}  // namespace stcsp::tools
