#include "common/solve_request.hpp"

#include <algorithm>
#include <utility>

#include "common/files.hpp"

namespace stcsp::tools {
namespace {

constexpr const char* kPaperOutput = "solutions.dot";

std::string extension_of(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  return dot == std::string::npos || path[dot] == '/' ? "" : path.substr(dot + 1);
}

Format automaton_format(const std::string& path, const std::string& format) {
  const std::string name = format.empty() ? extension_of(path) : format;
  if (name.empty()) return Format::Json;
  if (const std::optional<Format> known = format_named(name)) return *known;
  if (name == "csv")
    throw InputError("csv is a format for --plan; an automaton is written as json, stcsp, dot, hoa or svg");
  if (name == "mzn") throw InputError("MiniZinc is written by 'stcsp-query convert', with --length");
  throw InputError("the extension of '" + path + "' names no format; add --format json, stcsp, dot, hoa or svg");
}

struct GivenOption {
  const char* name;
  bool given;
};

void exclude(const GivenOption& option, const std::vector<GivenOption>& others) {
  for (const GivenOption& other : others) {
    if (option.given && other.given) throw InputError(std::string(option.name) + " does not go with " + other.name);
  }
}

}  // namespace

void SolveRequest::add_to(Command& command) {
  command.argument("MODEL", into(model_path), "The model's file, or - for standard input").required(false);

  command.section = "Questions";
  command.flag("--exists", exists, "Stop at the first solution and print the verdict; -o writes that solution");
  command.flag("--plan", plan, "Print a solution that meets its goal earliest, or the one with the best cost");
  query.add_to(command);
  command.flag("--explain", explain, "If there is no solution, list a minimal set of constraints that conflict");
  command.flag("--normal-form", normal_form, "Print the normalised model and stop");
  command.option("--print", "STAGE", into(print), "Print what the model became, and stop")
      .one_of({"system", "step", "bounds", "dominance"});
  model.add_to(command);

  command.section = "Output";
  command.option("-o,--output", "FILE", into(output), "Write the automaton, plan or solution; - is standard output");
  command
      .option("--format", "F", into(format), "The format, in place of the file's extension; a plan is csv, json or svg")
      .one_of({"json", "stcsp", "dot", "hoa", "svg", "csv"});
  const auto show = [this](const std::string& text) {
    for (std::string& name : split_list(text)) shown.push_back(std::move(name));
  };
  command
      .option("--show", "NAMES", show, "Give a trace or picture only these variables, arrays, locals or lets, like a,b")
      .repeated();
  command.flag("--to-goal", to_goal, "End a plan at its goal time");
  command.flag("--changes", changes, "Print a trace for reading, with only the values that changed");
  command.flag("--minimize", minimize, "Make the automaton the unique smallest one");
  command.flag("-s", solutions_dot, "Write the automaton to solutions.dot");
  command.option("--stats", "FILE", into(statistics_path), "Write statistics as JSON, also after a limit or Ctrl-C");

  search.add_to(command);
  command.section = "Search";
  command.flag("--list-stores", list_stores, "List the dominance stores and stop");
  command.flag("--list-passes", list_passes, "List the optional rewrites and stop");
  limits.add_to(command);

  command.section = "Checkpoints";
  command.option("--checkpoint", "FILE", into(checkpoint_path),
                 "Save the search now and then, at a limit or Ctrl-C, and when it is whole");
  command.option(
      "--checkpoint-every", "SECONDS", [this](const std::string& text) { checkpoint_seconds = parse_seconds(text); },
      "The time between two checkpoints; the default is 600");
  command.option("--resume", "FILE", into(resume_path), "Go on from a checkpoint of the same model");
}

void SolveRequest::check_options() const {
  if (model_path.empty()) throw InputError("no model is given\nRun with --help for the options.");
  const std::vector<GivenOption> of_a_full_search{{"--minimize", minimize},
                                                  {"-s", solutions_dot},
                                                  {"--checkpoint", !checkpoint_path.empty()},
                                                  {"--resume", !resume_path.empty()}};
  for (const GivenOption& question : {GivenOption{"--exists", exists},
                                      {"--plan", plan},
                                      {"--normal-form", normal_form},
                                      {"--print", !print.empty()}}) {
    exclude(question, of_a_full_search);
  }
  exclude({"--exists", exists}, {{"--plan", plan}});
  if (!shown.empty() && !writes_trace() && !draws())
    throw InputError("--show needs a trace or a picture: add --plan, --exists and -o, or -o FILE.svg");
  if (changes && !plan && !exists) throw InputError("--changes needs a trace: add --plan or --exists");
  exclude({"--changes", changes}, {{"--format", !format.empty()}});
  if (query.given() && !plan) throw InputError("--after, --count and --below need --plan");
  exclude({"--explain", explain}, {{"--after", !query.after.empty()}, {"--below", query.below.has_value()}});
  if (query.after == "-" && model_path == "-") throw InputError("the model and --after cannot both be standard input");
  if (to_goal && !plan) throw InputError("--to-goal needs --plan, which finds the goal time");
  const std::vector<GivenOption> of_any_search{
      {"--exists", exists}, {"--plan", plan}, {"--explain", explain}, {"--format", !format.empty()}};
  exclude({"--normal-form", normal_form}, of_any_search);
  exclude({"--print", !print.empty()}, of_any_search);
  exclude({"--print", !print.empty()}, {{"--normal-form", normal_form}});
  if (checkpoint_seconds && checkpoint_path.empty()) throw InputError("--checkpoint-every needs --checkpoint FILE");
  if (checkpoint_path == "-" || resume_path == "-") throw InputError("a checkpoint needs a file, and - is none");
  if (writes_trace() && format != "csv" && !(draws() && !query.count) &&
      format_named(format.empty() ? extension_of(output) : format).value_or(Format::Json) != Format::Json) {
    throw InputError(std::string(plan ? "a plan" : "a solution") +
                     " is written as csv or json, or if it is one, as svg");
  }
  for (const AutomatonOutput& each : automaton_outputs()) require_format(each.format);
}

std::vector<std::string> SolveRequest::written_files() const {
  std::vector<std::string> outputs{output, statistics_path, checkpoint_path};
  if (solutions_dot && output != kPaperOutput) outputs.emplace_back(kPaperOutput);
  return outputs;
}

void SolveRequest::check_files() const {
  std::vector<std::string> outputs = written_files();
  std::vector<std::string> inputs = search.plugins.files;
  inputs.insert(inputs.end(), {model_path, search.dominance_plugin});
  if (!query.after.empty()) inputs.push_back(query.after);
  check_outputs(outputs, inputs);
  // Only a newer checkpoint may replace the one that is resumed.
  std::erase(outputs, checkpoint_path);
  if (!resume_path.empty()) protect_inputs(outputs, {resume_path});
}

Options SolveRequest::options() {
  Options options = search.options(limits.limits());
  options.checkpoint_file = checkpoint_path;
  options.checkpoint_seconds = checkpoint_seconds.value_or(options.checkpoint_seconds);
  options.resume_file = resume_path;
  options.needs_loop = writes_trace() && !to_goal;
  options.build_automaton = minimize || !automaton_outputs().empty();
  return options;
}

std::vector<AutomatonOutput> SolveRequest::automaton_outputs() const {
  std::vector<AutomatonOutput> outputs;
  if (plan || exists || normal_form || !print.empty()) return outputs;
  if (!output.empty() || !format.empty()) outputs.push_back({text_output(), automaton_format(output, format)});
  if (solutions_dot) outputs.push_back({kPaperOutput, Format::Dot});
  return outputs;
}

bool SolveRequest::draws() const { return format_named(format.empty() ? extension_of(output) : format) == Format::Svg; }

bool SolveRequest::plan_is_json() const {
  return format_named(format.empty() ? extension_of(output) : format) == Format::Json;
}

bool SolveRequest::file_on_standard_output() const {
  const std::vector<AutomatonOutput> outputs = automaton_outputs();
  return (exists && writes_trace() && is_standard_output(text_output())) || is_standard_output(statistics_path) ||
         is_standard_output(checkpoint_path) ||
         std::ranges::any_of(outputs, is_standard_output, &AutomatonOutput::path);
}

}  // namespace stcsp::tools
