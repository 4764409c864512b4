// The one file that includes CLI11, which is slow to compile.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <iostream>
#include <span>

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

// CLI11 takes the next word for a value that was left out, even if that word is an option.
std::string missing_value(const Command& command, std::span<const char* const> words) {
  const auto find = [&](const std::string& word) {
    return std::ranges::find_if(command.parameters, [&](const Parameter& parameter) {
      const std::vector<std::string> names = split_list(parameter.names);
      return !parameter.positional() && std::ranges::find(names, word) != names.end();
    });
  };
  for (std::size_t place = 0; place < words.size() && std::string_view(words[place]) != "--"; ++place) {
    const std::string word = words[place];
    const std::string name = word.substr(0, word.find('='));
    const auto option = find(name);
    if (option == command.parameters.end() || option->value_name.empty()) continue;
    const std::string next = place + 1 < words.size() ? words[place + 1] : "";
    const bool lacks = word == name ? find(next.substr(0, next.find('='))) != command.parameters.end()
                                    : word.size() == name.size() + 1;
    if (lacks) return name + " needs a value: " + option->value_name;
  }
  return "";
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
  const std::span words(argv + 1, argv + std::max(argc, 1));
  const auto named = std::ranges::find(tool.subcommands, words.empty() ? "" : words[0], &Command::name);
  if (const std::string lack = missing_value(named != tool.subcommands.end() ? *named : tool, words); !lack.empty()) {
    throw InputError(lack);
  }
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
