#include <algorithm>
#include <limits>

#include "common/guard.hpp"
#include "query/automaton_file.hpp"
#include "stcsp/inspect.hpp"

namespace stcsp::tools {
namespace {

void warn_of_minizinc_limits(const std::vector<Variable>& variables) {
  constexpr Value kMostForGecode = 2'147'483'646;
  const auto warn = [&](const char* limit, const auto& exceeds) {
    const auto found = std::ranges::find_if(variables, exceeds, &Variable::range);
    if (found != variables.end())
      print_to(std::cerr, "warning: " + (limit + (", and the range of '" + found->name)) + "' goes that far\n");
  };
  warn("MiniZinc cannot read the least 64-bit number",
       [](Range range) { return range.min == std::numeric_limits<Value>::min(); });
  warn("Gecode reads no number past 2,147,483,646",
       [](Range range) { return range.min < -kMostForGecode || range.max > kMostForGecode; });
}

}  // namespace

int run_convert(const QueryRequest& request, const Options& options) {
  if (request.output.empty() && request.format.empty()) throw InputError("convert needs -o FILE or --format F");
  const AutomatonFile file(request);
  if (file.is_minizinc() && !request.length) throw InputError("a MiniZinc model needs --length N");
  if (!file.is_minizinc() && (request.length || request.goal_met)) {
    throw InputError("--length and --goal-met go only with the format mzn");
  }
  const QueryInput input = read_input(request, options.limits);
  if (file.is_aiger()) {
    if (!input.is_model() || request.minimize)
      throw InputError("AIGER is written from a model, and without --minimize");
    write_output(
        file.path(), [&](std::ostream& out) { write_aiger(out, input.model(), options); }, options.limits);
    return kYes;
  }
  if (file.is_c() && input.is_model()) throw InputError("a model becomes C by 'stcsp-query control', with --inputs");
  if (file.is_minizinc()) warn_of_minizinc_limits(input.variables());
  const Automaton automaton = file.prepare(input.automaton(options), options.limits);
  file.write(automaton, options.limits);
  return kYes;
}

}  // namespace stcsp::tools
