// The one file that includes CLI11, which is slow to compile.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <iostream>

#include "common/command.hpp"
#include "common/manual.hpp"

namespace stcsp::tools {
namespace {

void read_value(Parameter& parameter, const std::string& text) {
  parameter.given = true;
  const std::vector<std::string>& choices = parameter.choices;
  try {
    if (!choices.empty() && std::find(choices.begin(), choices.end(), text) == choices.end()) {
      throw InputError("'" + text + "' is not one of " + join(choices, ", "));
    }
    parameter.read(text);
  } catch (const InputError& error) {
    throw InputError(split_list(parameter.names).back() + ": " + error.what());
  }
}

void declare(Parameter& parameter, CLI::App& app) {
  if (parameter.value_name.empty()) {
    app.add_flag_callback(parameter.names, [&parameter] { read_value(parameter, ""); });
    return;
  }
  CLI::Option* option = app.add_option(parameter.names, CLI::callback_t([&parameter](const CLI::results_t& values) {
                                         for (const std::string& value : values) read_value(parameter, value);
                                         return true;
                                       }));
  option->type_name(parameter.value_name)->required(parameter.is_required);
  option->multi_option_policy(parameter.repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast);
  if (parameter.repeats && parameter.positional()) option->expected(1, -1)->allow_extra_args();
}

void declare(Command& command, CLI::App& app) {
  app.allow_extras();
  app.set_version_flag("--version", STCSP_VERSION);
  for (Parameter& parameter : command.parameters) declare(parameter, app);
  for (Command& subcommand : command.subcommands) declare(subcommand, *app.add_subcommand(subcommand.name));
  if (!command.subcommands.empty()) app.require_subcommand(1)->fallthrough(false);
}

struct Choice {
  Command* command;
  std::string path;
};

Choice chosen_command(Command& tool, const CLI::App& app) {
  for (Command& subcommand : tool.subcommands) {
    if (app.got_subcommand(subcommand.name)) return {&subcommand, tool.name + " " + subcommand.name};
  }
  return {&tool, tool.name};
}

// A mistyped word is the likeliest cause of any other fault, so it is named first.
std::string usage_fault(const CLI::App& app, const std::string& parser_fault) {
  for (const std::string& word : app.remaining(true)) {
    if (word == "--") continue;
    return (word.size() > 1 && word.front() == '-' ? "unknown option '" : "unexpected argument '") + word + "'";
  }
  return parser_fault;
}

int print(const std::string& text) {
  std::cout << text;
  return 0;
}

}  // namespace

int run(Command& tool, int argc, const char* const* argv) {
  const std::string only_word = argc == 2 ? argv[1] : "";
  if (only_word == "--man-page") return print(man_page(tool));
  if (only_word == "--bash-completion") return print(bash_completion(tool));

  CLI::App app("", tool.name);
  declare(tool, app);
  std::string fault;
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    const Choice choice = chosen_command(tool, app);
    return print(help_text(*choice.command, choice.path));
  } catch (const CLI::CallForVersion&) {
    return print(tool.name + " " STCSP_VERSION "\n");
  } catch (const std::runtime_error& error) {
    fault = error.what();
  }
  const Choice choice = chosen_command(tool, app);
  fault = usage_fault(app, fault);
  if (!fault.empty()) throw InputError(fault + "\nRun '" + choice.path + " --help' for the options.");
  return choice.command->action();
}

}  // namespace stcsp::tools
