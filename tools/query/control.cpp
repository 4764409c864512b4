#include "stcsp/control.hpp"

#include <memory>
#include <sstream>

#include "common/guard.hpp"
#include "common/statistics.hpp"
#include "query/automaton_file.hpp"
#include "query/wording.hpp"

namespace stcsp::tools {
namespace {

ControlResult play_game(const QueryInput& input, const Game& game, StrategyForm form, const Options& options) {
  if (input.is_model()) return control(input.model(), game, options, form);
  std::optional<Automaton> strategy = control(input.automaton(options), game, options.limits);
  const bool controllable = strategy.has_value();
  return {.controllable = controllable, .strategy = std::move(strategy)};
}

// The same, and writes the statistics to `path`, also at a limit.
ControlResult play_and_record(const std::string& path, const QueryRequest& request, const QueryInput& input,
                              StrategyForm form, const Options& options) {
  if (path.empty()) return play_game(input, request.game, form, options);
  std::vector<std::string> sources = input.table_files();
  sources.push_back(request.first);
  sources.insert(sources.end(), request.search.plugins.files.begin(), request.search.plugins.files.end());
  check_outputs({request.output, path}, sources);
  const auto record = [&](const Statistics& statistics) {
    write_output(
        path, [&](std::ostream& out) { out << statistics_json(statistics, {}) << '\n'; }, options.limits);
  };
  ControlResult result;
  try {
    result = play_game(input, request.game, form, options);
  } catch (const Stopped& stopped) {
    record(stopped.statistics());
    throw;
  }
  record(result.statistics);
  return result;
}

std::string describe_defeat(const Defeat& defeat, bool of_model) {
  std::ostringstream text;
  const char* defeated = "every solution";
  if (of_model) {
    defeated = defeat.constraints.empty() ? "the range of a local" : "these constraints";
    if (!defeat.constraints.empty()) text << "the inputs can defeat these constraints:\n";
    for (const SourceConstraint& constraint : defeat.constraints) {
      text << constraint.file << ':' << constraint.line << ": " << constraint.text << '\n';
    }
  }
  if (defeat.play.loop.empty()) {
    text << "in this play, whatever the controller does in the last row, the inputs defeat " << defeated << ":\n";
  } else {
    text << "in this play the loop repeats for ever, and misses a goal:\n";
  }
  write_trace(text, defeat.strategy.variables(), defeat.play);
  return std::move(text).str();
}

int answer_game(const QueryRequest& request, const std::string& statistics_path, const Options& options) {
  const AutomatonFile file(request);
  const bool writes = !request.output.empty() || !request.format.empty();
  if (file.is_aiger()) throw InputError("AIGER is written from a model, by 'convert'");
  if (file.is_minizinc()) throw InputError("save the strategy as JSON; 'convert' makes MiniZinc of that");
  const QueryInput input = read_input(request, options.limits);
  StrategyForm form = StrategyForm::Optional;
  if (writes) form = file.is_c() ? StrategyForm::Any : StrategyForm::Automaton;
  const ControlResult result = play_and_record(statistics_path, request, input, form, options);
  for (const std::string& warning : result.warnings)
    print_to(std::cerr, warning + (warning.ends_with('\n') ? "" : "\n"));
  std::ostream& out = verdict_stream(writes ? file.path() : "");
  const std::string verdict = request.game.permissive ? "controllable: a shield of " : "controllable: a strategy of ";
  if (result.strategy) {
    const Automaton strategy = file.prepare(*result.strategy, options.limits);
    if (writes) file.write(strategy, options.limits);
    print_to(out, verdict + size_in_words(strategy) + "\n");
    return kYes;
  }
  if (result.logic) {
    file.write(*result.logic, options.limits);
    const std::size_t rows = result.logic->antichain_size();
    print_to(out, verdict + std::to_string(result.logic->state_bits()) + " bits of state and " +
                      std::to_string(result.logic->gate_count()) + " gates" +
                      (rows != 0 ? ", with an antichain of " + std::to_string(rows) : "") + "\n");
    return kYes;
  }
  if (result.controllable) {
    print_to(out, "controllable\n");
    return kYes;
  }
  print_to(out, "uncontrollable: the inputs can prevent every solution\n");
  if (!request.explain) return kNo;
  const std::optional<Defeat> defeat = input.is_model()
                                           ? explain_defeat(input.model(), request.game, options)
                                           : explain_defeat(input.automaton(options), request.game, options.limits);
  if (!defeat) return kNo;
  print_to(out, describe_defeat(*defeat, input.is_model()));
  if (writes) file.write(file.prepare(defeat->strategy, options.limits), options.limits);
  return kNo;
}

}  // namespace

void add_control(Command& tool, QueryRequest& request) {
  const auto statistics_path = std::make_shared<std::string>();
  const auto answer = [statistics_path](const QueryRequest& asked, const Options& options) {
    return answer_game(asked, *statistics_path, options);
  };
  Command& command =
      add_subcommand(tool, request, "control",
                     "Tell whether the other variables can be chosen to suit every stream of inputs", answer);
  const auto add_inputs = [&request](const std::string& text) {
    for (std::string& name : split_list(text)) request.game.inputs.push_back(std::move(name));
  };
  command.option("--inputs", "NAMES", add_inputs, "The opponent's variables or arrays, like a,b").required().repeated();
  command.flag("--simultaneous", request.game.simultaneous, "Choose without seeing the inputs of the same step");
  command.flag("--permissive", request.game.permissive,
               "Make a shield: the strategy that allows every move from which the controller still wins");
  command.flag("--explain", request.explain,
               "If the inputs win, show which constraints they defeat and how; -o then writes their strategy");
  command.option("--stats", "FILE", into(*statistics_path), "Write statistics as JSON, also after a limit");
  add_automaton_output(command, request, "Write a strategy: an automaton, or with .h a C step function",
                       {"json", "stcsp", "dot", "hoa", "svg", "h"});
}

}  // namespace stcsp::tools
