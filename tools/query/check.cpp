#include "stcsp/check.hpp"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <memory>
#include <utility>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "query/subcommand.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/pictures.hpp"

namespace stcsp::tools {
namespace {

// The log is read again, for the variables that it has columns for.
void draw_log(const CheckReport& report, const QueryInput& input, const CheckOptions& how,
              const QueryRequest& request) {
  const auto read = [&](const std::vector<Variable>& variables) {
    return load_traces(request.trace, variables, how.search.limits, how.log);
  };
  std::vector<Variable> variables = input.variables();
  std::vector<NumberedTrace> traces;
  try {
    traces = read(variables);
  } catch (const InputError&) {
    std::erase_if(variables, [&](const Variable& variable) {
      try {
        read({variable});
        return false;
      } catch (const InputError&) {
        return true;
      }
    });
    if (variables.empty()) throw;
    traces = read(variables);
  }
  const auto drawn = std::ranges::find(traces, report.sample, &NumberedTrace::sample);
  if (drawn == traces.end()) throw InputError("the log has changed since it was checked");
  const TraceMarks marks{.violation = report.verdict == Verdict::Violation ? std::optional(report.time) : std::nullopt};
  write_output(
      request.output, [&](std::ostream& out) { write_picture(out, variables, drawn->trace, marks); },
      how.search.limits);
}

int check_with(CheckOptions how, const QueryRequest& request, const Options& options) {
  std::error_code error;
  if (!request.output.empty() &&
      (!request.output.ends_with(".svg") || !std::filesystem::is_regular_file(request.trace, error))) {
    throw InputError("-o draws a picture, so it needs a name that ends in .svg, and a log that is a regular file");
  }
  protect_inputs({request.output}, {request.trace});
  const QueryInput input = read_input(request, options.limits);
  std::optional<CheckReport> drawn;  // the first that is rejected, or else the first
  const auto print = [&](const CheckReport& report) {
    if (!request.output.empty() && (!drawn || (drawn->accepted() && !report.accepted()))) drawn = report;
    print_to(std::cout, report.message);
    if (!report.accepted()) std::cout.flush();
  };
  how.search = options;
  const bool accepted = input.is_model() ? check_log(input.model(), request.trace, print, how)
                                         : check_log(input.automaton(options), request.trace, print, how);
  if (drawn) draw_log(*drawn, input, how, request);
  return accepted ? kYes : kNo;
}

void add_name_list(Command& command, std::string flag, std::vector<std::string>& names, std::string help) {
  const auto add = [&names](const std::string& text) {
    for (std::string& name : split_list(text)) names.push_back(std::move(name));
  };
  command.option(std::move(flag), "NAMES", add, std::move(help)).repeated();
}

// `words` has one for each enumerator, in their order.
template <class Choice>
void add_choice(Command& command, const std::string& flag, Choice& choice, const std::vector<std::string>& words,
                const std::string& help) {
  const auto choose = [&choice, words](const std::string& text) {
    choice = static_cast<Choice>(std::ranges::find(words, text) - words.begin());
  };
  command.option(flag, "HOW", choose, help).one_of(words);
}

}  // namespace

void add_check(Command& tool, QueryRequest& request) {
  const auto how = std::make_shared<CheckOptions>();
  Command& command = add_subcommand(
      tool, request, "check", "Tell whether a trace is a solution or a prefix of one, or when and why it goes wrong",
      [how](const QueryRequest& asked, const Options& options) { return check_with(*how, asked, options); });
  command.argument("TRACE", into(request.trace), "A CSV file with a column for each variable, or - for standard input");
  add_choice(command, "--end", how->end, {"open", "cut", "final"},
             "The run must be able to go on (open, the default); its rows alone are judged (cut); or it is over, and "
             "must owe no goal (final)");
  command.flag("--all", how->all, "Go on after a violation, and list each broken constraint at each time");
  add_name_list(command, "--unobserved", how->unobserved,
                "Variables or arrays that the trace does not show; some values for them must fit");
  add_name_list(command, "--columns", how->log.columns, "The columns of a log with no header; - skips one");
  add_name_list(command, "--hex", how->log.hex, "Variables or arrays whose columns are in base 16");
  command.flag("--round", how->log.round, "Round each value to the decimal places of its variable");
  add_choice(command, "--missing", how->log.missing, {"error", "hold"},
             "An empty cell, NA and the like are an error (the default), or repeat the value before");
  add_choice(command, "--comments", how->log.comments, {"error", "skip", "read"},
             "For a line that starts like a comment but fits the header, and for a row of empty cells; the default is "
             "an error");
  command.option("-o,--output", "FILE.svg", into(request.output), "Draw the log over time, with its violation marked");
  command.notes = "A model's automaton is not built. On a pipe, a violation is reported when its row arrives.";
}

}  // namespace stcsp::tools
