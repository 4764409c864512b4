// The definition of a tool's command line. Parsing, --help, the man page and the completion script all follow from it.
#pragma once

#include <charconv>
#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <list>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "stcsp/error.hpp"

namespace stcsp::tools {

// Takes the text of one value. An InputError that it throws is reported with the option's name before it.
using ValueReader = std::function<void(const std::string&)>;

template <std::integral T>
T parse_integer(const std::string& text, T min = std::numeric_limits<T>::min(), T max = std::numeric_limits<T>::max()) {
  T value{};
  const char* const end = text.data() + text.size();
  const auto [stop, fault] = std::from_chars(text.data(), end, value);
  if (fault != std::errc{} || stop != end || value < min || value > max) {
    throw InputError("'" + text + "' is not a whole number from " + std::to_string(min) + " to " + std::to_string(max));
  }
  return value;
}

// A finite decimal number.
double parse_real(const std::string& text);
// A number above zero.
double parse_seconds(const std::string& text);
// Like `8G`, `1.5GiB` or `4096`; a K is 1,024.
std::uint64_t parse_bytes(const std::string& text);
// Splits `a,b` at the commas that are outside brackets, and trims the pieces.
std::vector<std::string> split_list(const std::string& text);

// Readers that store into a variable, which must outlive the parse.
ValueReader into(std::string& target);
ValueReader into(std::vector<std::string>& target);  // appends
template <std::integral T>
ValueReader into(T& target, std::type_identity_t<T> min = std::numeric_limits<T>::min(),
                 std::type_identity_t<T> max = std::numeric_limits<T>::max()) {
  return [&target, min, max](const std::string& text) { target = parse_integer<T>(text, min, max); };
}

// A flag, an option or a positional argument.
struct Parameter {
  std::string names;       // `-o,--output`; with no dash, a positional argument
  std::string value_name;  // empty for a flag; FILE completes to paths
  std::string help;
  std::string section;
  ValueReader read;
  std::vector<std::string> choices;  // the only values allowed, if there are any
  bool is_required = false;
  bool repeats = false;
  bool given = false;  // after the parse

  Parameter& required(bool value = true) {
    is_required = value;
    return *this;
  }
  // The reader is called for each value.
  Parameter& repeated() {
    repeats = true;
    return *this;
  }
  Parameter& one_of(std::vector<std::string> values) {
    choices = std::move(values);
    return *this;
  }
  [[nodiscard]] bool positional() const { return names.front() != '-'; }
};

// A tool, or one of its subcommands. References to its parts stay valid.
struct Command {
  Command(std::string command_name, std::string one_line)
      : name(std::move(command_name)), summary(std::move(one_line)) {}

  Parameter& flag(std::string names, bool& target, std::string help);
  Parameter& option(std::string names, std::string value_name, ValueReader read, std::string help);
  // Required unless told otherwise.
  Parameter& argument(std::string value_name, ValueReader read, std::string help);
  // A command that has subcommands needs exactly one.
  Command& subcommand(std::string subcommand_name, std::string one_line);

  std::string name;
  std::string summary;
  std::string notes;                // paragraphs for the end of --help and for the man page
  std::string section = "Options";  // the heading of the options that are added next
  std::function<int()> action;      // what run() calls; returns the exit code
  std::list<Parameter> parameters;
  std::list<Command> subcommands;
};

// Parses the command line and runs the action of the chosen command. It answers --help, --version, --man-page and
// --bash-completion itself. Throws InputError for bad usage.
int run(Command& tool, int argc, const char* const* argv);

}  // namespace stcsp::tools
