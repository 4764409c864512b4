// Whatever the reader accepts must read the same after it was written again.
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace stcsp;
  const std::vector<std::vector<Variable>> declarations{{}, {{"x"}}, {{"x"}, {"X"}}, {{"x"}, {"peg[0]"}}};
  for (const std::vector<Variable>& variables : declarations) {
    std::vector<NumberedTrace> traces;
    try {
      traces = parse_traces(std::string(bytes, bytes + size), variables);
    } catch (const InputError&) {
      continue;
    }
    std::ostringstream out;
    write_trace(out, variables, traces.back().trace);
    if (parse_traces(out.str(), variables).at(0).trace != traces.back().trace) std::abort();
  }
  return 0;
}
