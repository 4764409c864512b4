#include "common/manual.hpp"

#include <algorithm>
#include <sstream>

namespace stcsp::tools {
namespace {

constexpr std::size_t kHelpWidth = 100;
constexpr std::size_t kHelpIndent = 30;

struct Entry {
  std::string term;
  std::string meaning;
};

struct Section {
  std::string title;
  std::vector<Entry> entries;
};

Entry entry_for(const Parameter& parameter) {
  Entry entry{join(split_list(parameter.names), ", "), parameter.help};
  if (!parameter.positional() && !parameter.value_name.empty()) entry.term += " " + parameter.value_name;
  if (!parameter.choices.empty()) entry.meaning += " (" + join(parameter.choices, ", ") + ")";
  return entry;
}

std::vector<Section> sections_of(const Command& command) {
  std::vector<Section> sections{{"Commands"}, {"Arguments"}};
  for (const Command& subcommand : command.subcommands) {
    sections.front().entries.push_back({subcommand.name, subcommand.summary});
  }
  for (const Parameter& parameter : command.parameters) {
    auto section = std::find_if(sections.begin(), sections.end(),
                                [&](const Section& known) { return known.title == parameter.section; });
    if (section == sections.end()) section = sections.insert(section, {parameter.section});
    section->entries.push_back(entry_for(parameter));
  }
  std::erase_if(sections, [](const Section& section) { return section.entries.empty(); });
  return sections;
}

Section about_section() { return {"About", {{"-h, --help", "Print the options"}, {"--version", "Print the version"}}}; }

std::string synopsis(const Command& command, const std::string& path) {
  std::string text = path + (command.subcommands.empty() ? "" : " COMMAND") + " [options]";
  for (const Parameter& parameter : command.parameters) {
    if (parameter.positional()) {
      const std::string name = parameter.names + (parameter.repeats ? "..." : "");
      text += parameter.is_required ? " " + name : " [" + name + "]";
    } else if (parameter.is_required) {
      text += " " + split_list(parameter.names).front() + " " + parameter.value_name;
    }
  }
  return text;
}

std::string help_lines(const Entry& entry) {
  std::string text;
  std::string line = "  " + entry.term;
  bool full = line.size() + 2 > kHelpIndent;
  std::istringstream words(entry.meaning);
  for (std::string word; words >> word; full = false) {
    if (full || (line.size() > kHelpIndent && line.size() + word.size() >= kHelpWidth)) {
      text += std::exchange(line, "") + "\n";
    }
    line.resize(std::max(line.size() + 1, kHelpIndent), ' ');
    line += word;
  }
  return text + line + "\n";
}

std::string roff(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if ((letter == '.' || letter == '\'') && (escaped.empty() || escaped.back() == '\n')) escaped += "\\&";
    if (letter == '\\' || letter == '-') escaped += '\\';
    escaped += letter == '\\' ? 'e' : letter;
  }
  return escaped;
}

std::string roff_entries(const Section& section) {
  std::string text;
  for (const Entry& entry : section.entries) {
    text += ".TP\n\\fB" + roff(entry.term) + "\\fR\n" + roff(entry.meaning) + "\n";
  }
  return text;
}

std::string roff_notes(const Command& command) {
  return command.notes.empty() ? "" : ".PP\n.nf\n" + roff(command.notes) + "\n.fi\n";
}

// The branch of a shell `case` that sets `words` to what may come next. Where it stays empty, the shell offers paths.
std::string completion_case(const Command& command, const std::string& pattern) {
  std::vector<std::string> options{"--help"};
  std::string text = "    " + pattern + ")\n      case $previous in\n";
  for (const Parameter& parameter : command.parameters) {
    if (parameter.positional()) continue;
    const std::vector<std::string> names = split_list(parameter.names);
    options.insert(options.end(), names.begin(), names.end());
    if (parameter.value_name.empty()) continue;
    text += "        " + join(names, " | ") + ") words='" + join(parameter.choices, " ") + "' ;;\n";
  }
  std::vector<std::string> subcommands;
  for (const Command& subcommand : command.subcommands) subcommands.push_back(subcommand.name);
  return text + "        *) if [[ $current == -* ]]; then words='" + join(options, " ") + "'; else words='" +
         join(subcommands, " ") + "'; fi ;;\n      esac ;;\n";
}

}  // namespace

std::string join(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (const std::string& word : words) text.append(&word == words.data() ? "" : separator).append(word);
  return text;
}

std::string help_text(const Command& command, const std::string& path) {
  std::string text = "Usage: " + synopsis(command, path) + "\n" + command.summary + "\n";
  std::vector<Section> sections = sections_of(command);
  sections.push_back(about_section());
  for (const Section& section : sections) {
    text += "\n" + section.title + ":\n";
    for (const Entry& entry : section.entries) text += help_lines(entry);
  }
  return command.notes.empty() ? text : text + "\n" + command.notes + "\n";
}

std::string man_page(const Command& tool) {
  std::string text = ".TH " + roff(tool.name) + " 1 \"\" \"stcsp " STCSP_VERSION "\"\n.SH NAME\n" + roff(tool.name) +
                     " \\- " + roff(tool.summary) + "\n.SH SYNOPSIS\n" + roff(synopsis(tool, tool.name)) +
                     "\n.SH OPTIONS\n";
  for (const Section& section : sections_of(tool)) text += ".SS " + section.title + "\n" + roff_entries(section);
  text += ".SS About\n" + roff_entries(about_section());
  if (!tool.subcommands.empty()) text += ".SH COMMANDS\n";
  for (const Command& subcommand : tool.subcommands) {
    text += ".SS " + roff(synopsis(subcommand, subcommand.name)) + "\n" + roff(subcommand.summary) + "\n";
    for (const Section& section : sections_of(subcommand)) text += roff_entries(section);
    text += roff_notes(subcommand);
  }
  if (!tool.notes.empty()) text += ".SH NOTES\n" + roff_notes(tool);
  return text + ".SH EXIT STATUS\n" +
         roff_entries({"",
                       {{"0", "Yes, or done"},
                        {"1", "No"},
                        {"2", "Bad usage or bad input"},
                        {"3", "A limit was reached, so the answer is unknown"},
                        {"130", "Interrupted"}}});
}

std::string bash_completion(const Command& tool) {
  std::string function = "_" + tool.name;
  std::replace(function.begin(), function.end(), '-', '_');
  std::string text = "# shellcheck shell=bash\n" + function +
                     "() {\n  local current=$2 previous=$3 words='' chosen=''\n"
                     "  ((COMP_CWORD > 1)) && chosen=${COMP_WORDS[1]}\n  case $chosen in\n";
  for (const Command& subcommand : tool.subcommands) text += completion_case(subcommand, subcommand.name);
  return text + completion_case(tool, "*") +
         "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n}\ncomplete -o default -F " +
         function + " " + tool.name + "\n";
}

}  // namespace stcsp::tools
