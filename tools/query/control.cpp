#include "common/guard.hpp"
#include "query/automaton_file.hpp"
#include "query/wording.hpp"

namespace stcsp::tools {

int run_control(const QueryRequest& request, const Options& options) {
  const AutomatonFile file(request);
  const bool writes = !request.output.empty() || !request.format.empty();
  if (file.is_minizinc()) throw InputError("save the strategy as JSON; 'convert' makes MiniZinc of that");
  const QueryInput input = read_input(request, options.limits);
  control(variables_alone(input), request.game, options.limits);
  std::optional<Automaton> strategy = control(input.automaton(options), request.game, options.limits);
  std::ostream& out = verdict_stream(writes ? file.path() : "");
  if (!strategy) {
    print_to(out, "uncontrollable: the inputs can prevent every solution\n");
    return kNo;
  }
  strategy = file.prepare(*strategy, options.limits);
  if (writes) file.write(*strategy, options.limits);
  print_to(out, "controllable: a strategy of " + size_in_words(*strategy) + "\n");
  return kYes;
}

}  // namespace stcsp::tools
