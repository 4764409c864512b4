#include "query/subcommand.hpp"

#include <algorithm>
#include <iostream>
#include <utility>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/progress_line.hpp"

namespace stcsp::tools {

Command& add_subcommand(Command& tool, QueryRequest& request, std::string name, std::string summary,
                        QueryAnswer answer) {
  Command& command = tool.subcommand(std::move(name), std::move(summary));
  command.argument("A", into(request.first), "A model, a saved automaton, or - for standard input");
  command.action = [&request, answer = std::move(answer)] {
    Options options = request.search.options(request.limits.limits());
    // Solving and the query share one arena.
    return with_threads(std::exchange(options.threads, 0), [&] { return answer(request, options); });
  };
  return command;
}

Parameter& add_automaton_output(Command& command, QueryRequest& request, std::string help,
                                std::vector<std::string> formats) {
  Parameter& output = command.option("-o,--output", "FILE", into(request.output), std::move(help));
  command.option("--format", "F", into(request.format), "The format, in place of the file's extension")
      .one_of(std::move(formats));
  command.flag("--minimize", request.minimize, "Make the automaton the unique smallest one");
  command.option("--name", "WORD", into(request.controller_name),
                 "What the identifiers of a C header start with; the default is controller");
  return output;
}

void print_to(std::ostream& out, const std::string& text) {
  erase_progress_line();
  out << text;
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_to(std::cerr, "warning: " + warning + "\n");
}

std::ostream& verdict_stream(const std::string& output) { return is_standard_output(output) ? std::cerr : std::cout; }

std::string or_standard_output(const std::string& path) { return path.empty() ? "-" : path; }

Prefixes prefixes_of(const QueryRequest& request) { return {request.length.value_or(0), request.goal_met}; }

std::vector<QueryInput> read_inputs(const QueryRequest& request, const Limits& limits, bool both) {
  if (request.first == "-" && (request.second == "-" || request.trace == "-")) {
    throw InputError("standard input can be only one of the inputs");
  }
  std::vector<std::string> files = request.search.plugins.files;
  files.insert(files.end(), {request.first, request.second});
  check_outputs({request.output}, files);
  std::vector<QueryInput> inputs;
  // Of two models, one may lack a const that the other has.
  std::vector<std::string> unused;
  ModelFlags flags = request.model;
  flags.unused_defines = both ? &unused : nullptr;
  inputs.emplace_back(request.first, flags, limits);
  if (both) inputs.emplace_back(request.second, flags, limits);
  for (const QueryInput& input : inputs) protect_inputs({request.output}, input.table_files());
  const auto models = std::ranges::count_if(inputs, &QueryInput::is_model);
  std::vector<std::string> defined;
  for (const auto& define : flags.defines) defined.push_back(define.first);
  for (const auto& define : flags.decimal_defines) defined.push_back(define.first);
  for (const std::string& name : defined) {
    if (models == 0) throw InputError("-D sets a const of a model, and a saved automaton has none");
    if (std::ranges::count(unused, name) == models) {
      throw InputError("cannot set '" + name + "': neither input has a 'const' of that name");
    }
  }
  return inputs;
}

QueryInput read_input(const QueryRequest& request, const Limits& limits) {
  return read_inputs(request, limits, false).front();
}

Automaton variables_alone(const QueryInput& input) { return Automaton(input.variables()); }

}  // namespace stcsp::tools
