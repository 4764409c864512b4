#include "stcsp/check.hpp"

#include <algorithm>
#include <iostream>
#include <memory>
#include <utility>

#include "common/guard.hpp"
#include "query/subcommand.hpp"

namespace stcsp::tools {
namespace {

int check_with(CheckOptions how, const QueryRequest& request, const Options& options) {
  const QueryInput input = read_input(request, options.limits);
  const auto print = [](const CheckReport& report) {
    print_to(std::cout, report.message);
    if (!report.accepted()) std::cout.flush();
  };
  how.search = options;
  const bool accepted = input.is_model() ? check_log(input.model(), request.trace, print, how)
                                         : check_log(input.automaton(options), request.trace, print, how);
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
  command.notes = "A model's automaton is not built. On a pipe, a violation is reported when its row arrives.";
}

}  // namespace stcsp::tools
