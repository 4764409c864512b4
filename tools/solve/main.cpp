// stcsp-solve: from a model to its automaton, a verdict, a plan or a conflict.
#include <string>

#include "common/guard.hpp"
#include "common/solver.hpp"
#include "stcsp/error.hpp"

namespace stcsp::tools {
namespace {

constexpr const char* kExamples = R"(Examples:
  stcsp-solve river.csp -o river.json       all solutions, as an automaton
  stcsp-solve river.csp --plan              a shortest plan, as CSV
  stcsp-solve big.csp --time-limit 3600 --checkpoint big.ckpt

The exit code is 0 if there is a solution, 1 if there is none, 2 for bad input and 3 at a limit.)";

constexpr const char* kOtherQuestions =
    "\nnote: these need no automaton, and may still be answered: --exists, --plan, and 'count --values' and 'control' "
    "of stcsp-query";

int serve(SolveRequest& request) {
  if (request.list_stores) {
    print_stores(request.search.plugins.stores());
    return kYes;
  }
  if (request.list_passes) {
    print_passes();
    return kYes;
  }
  request.check_options();
  request.check_files();
  try {
    return solve_here(request);
  } catch (const Stopped& stop) {
    const bool all_solutions = !request.exists && !request.plan && !request.normal_form && request.print.empty();
    if (!all_solutions || stop.reason() == StopReason::Cancelled) throw;
    throw Stopped(stop.reason(), stop.what() + advice_at_limit(request, stop) + kOtherQuestions, stop.statistics());
  }
}

}  // namespace
}  // namespace stcsp::tools

int main(int argc, char** argv) {
  using namespace stcsp::tools;
  return guarded_main("stcsp-solve", [&] {
    SolveRequest request;
    Command tool("stcsp-solve", "Find all solutions of a stream model, as an automaton");
    request.add_to(tool);
    tool.notes = kExamples;
    tool.action = [&] { return serve(request); };
    return run(tool, argc, argv);
  });
}
