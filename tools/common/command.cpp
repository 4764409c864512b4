#include "common/command.hpp"

#include <cctype>
#include <cmath>
#include <string_view>

namespace stcsp::tools {
namespace {

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(' ') - first + 1);
}

// The bytes in a unit such as `G`, `GB` or `GiB`; 0 if it is none.
double unit_bytes(std::string unit) {
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (unit.empty() || unit == "B") return 1;
  const std::size_t power = std::string_view("KMGTP").find(unit.front());
  const std::string rest = unit.substr(1);
  if (power == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "IB")) return 0;
  return std::ldexp(1024, 10 * static_cast<int>(power));
}

}  // namespace

double parse_real(const std::string& text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, fault] = std::from_chars(text.data(), end, value);
  if (fault != std::errc{} || stop != end || !std::isfinite(value)) throw InputError("'" + text + "' is not a number");
  return value;
}

double parse_seconds(const std::string& text) {
  const double seconds = parse_real(text);
  if (seconds <= 0) throw InputError("'" + text + "' is not a number of seconds above 0");
  return seconds;
}

std::uint64_t parse_bytes(const std::string& text) {
  double count = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, fault] = std::from_chars(text.data(), end, count, std::chars_format::fixed);
  const double bytes = fault == std::errc{} ? count * unit_bytes(trimmed({stop, end})) : 0;
  if (!(bytes >= 1 && bytes < 0x1p63)) throw InputError("'" + text + "' is not a size such as 512M or 8G");
  return static_cast<std::uint64_t>(bytes);
}

std::vector<std::string> split_list(const std::string& text) {
  std::vector<std::string> pieces(1);
  int depth = 0;
  for (const char letter : text) {
    depth += static_cast<int>(letter == '[') - static_cast<int>(letter == ']');
    if (letter == ',' && depth == 0) {
      pieces.emplace_back();
    } else {
      pieces.back() += letter;
    }
  }
  for (std::string& piece : pieces) piece = trimmed(piece);
  std::erase(pieces, "");
  return pieces;
}

ValueReader into(std::string& target) {
  return [&target](const std::string& text) {
    if (text.empty()) throw InputError("the value is empty");
    target = text;
  };
}

ValueReader into(std::vector<std::string>& target) {
  return [&target](const std::string& text) { target.push_back(text); };
}

Parameter& Command::flag(std::string names, bool& target, std::string help) {
  return option(
      std::move(names), "", [&target](const std::string&) { target = true; }, std::move(help));
}

Parameter& Command::option(std::string names, std::string value_name, ValueReader read, std::string help) {
  parameters.push_back({std::move(names), std::move(value_name), std::move(help), section, std::move(read)});
  return parameters.back();
}

Parameter& Command::argument(std::string value_name, ValueReader read, std::string help) {
  std::string names = value_name;
  Parameter& added = option(std::move(names), std::move(value_name), std::move(read), std::move(help));
  added.section = "Arguments";
  return added.required();
}

Command& Command::subcommand(std::string subcommand_name, std::string one_line) {
  return subcommands.emplace_back(std::move(subcommand_name), std::move(one_line));
}

}  // namespace stcsp::tools
