#include "common/guard.hpp"
#include "query/automaton_file.hpp"

namespace stcsp::tools {

int run_convert(const QueryRequest& request, const Options& options) {
  if (request.output.empty() && request.format.empty()) throw InputError("convert needs -o FILE or --format F");
  const AutomatonFile file(request);
  if (file.is_minizinc() && !request.length) throw InputError("a MiniZinc model needs --length N");
  if (!file.is_minizinc() && (request.length || request.goal_met)) {
    throw InputError("--length and --goal-met go only with the format mzn");
  }
  const QueryInput input = read_input(request, options.limits);
  if (file.is_c() && input.is_model()) throw InputError("a model becomes C by 'stcsp-query control', with --inputs");
  const Automaton automaton = file.prepare(input.automaton(options), options.limits);
  file.write(automaton, options.limits);
  return kYes;
}

}  // namespace stcsp::tools
