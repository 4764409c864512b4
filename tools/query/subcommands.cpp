// Each subcommand finds all that is wrong with its arguments and files before it solves a model.
#include <algorithm>
#include <iostream>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/progress_line.hpp"
#include "query/input.hpp"
#include "query/request.hpp"
#include "query/wording.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::tools {
namespace {

void print_to(std::ostream& out, const std::string& text) {
  erase_progress_line();
  out << text;
}

// A verdict must not end up inside a file that goes to standard output.
std::ostream& verdict_stream(const std::string& output) {
  return output == "-" || output == "/dev/stdout" ? std::cerr : std::cout;
}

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
  const ModelFlags flags{request.model.defines, both ? &unused : nullptr};
  inputs.emplace_back(request.first, flags, limits);
  if (both) inputs.emplace_back(request.second, flags, limits);
  for (const QueryInput& input : inputs) protect_inputs({request.output}, input.table_files());
  const auto models = std::ranges::count_if(inputs, &QueryInput::is_model);
  for (const auto& [name, value] : flags.defines) {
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

// Has an input's variables and no solution, so a query on it only checks the names.
Automaton variables_alone(const QueryInput& input) { return Automaton(input.variables()); }

bool has_a_goal(const Automaton& automaton) {
  const std::optional<StateId> initial = automaton.initial();
  return initial && !automaton.accepting(*initial);
}

// Where `convert` and `control` write, and how.
class AutomatonFile {
 public:
  explicit AutomatonFile(const QueryRequest& request)
      : request_(request),
        path_(or_standard_output(request.output)),
        format_(request.format.empty() ? lower_extension(request.output) : request.format) {
    if (format_.empty()) format_ = "json";
    if (const std::optional<Format> format = format_named(format_)) {
      require_format(*format);
    } else if (!is_minizinc() && !is_c()) {
      throw InputError("the extension of '" + path_ + "' names no format; add --format");
    }
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_minizinc() const { return format_ == "mzn"; }
  [[nodiscard]] bool is_c() const { return format_ == "h"; }

  // Minimises the automaton, if that was asked for.
  [[nodiscard]] Automaton prepare(const Automaton& automaton, const Limits& limits) const {
    if (!request_.minimize) return automaton;
    if (request_.goal_met || (is_c() && has_a_goal(automaton))) {
      print_to(std::cerr, std::string("warning: --minimize does not keep the time at which a goal is met, so ") +
                              (is_c() ? "the controller's goal_met" : "--goal-met") + " may be early or late\n");
    }
    return minimize(automaton, limits);
  }

  void write(const Automaton& automaton, const Limits& limits) const {
    const auto content = [&](std::ostream& out) {
      if (is_minizinc()) return write_minizinc(out, automaton, prefixes_of(request_), limits);
      if (is_c()) return write_controller(out, automaton, request_.controller_name, limits);
      write_automaton(out, automaton, format_named(format_).value_or(Format::Json), limits);
    };
    write_output(path_, content, limits);
  }

 private:
  const QueryRequest& request_;
  std::string path_;
  std::string format_;
};

std::optional<Difference> difference_of(const Automaton& first, const Automaton& second, bool both_ways,
                                        const QueryRequest& request, const Limits& limits) {
  const Matching matching = request.by_position ? Matching::ByPosition : Matching::ByName;
  if (both_ways) return find_difference(first, second, matching, limits);
  std::optional<Trace> missing = find_missing(first, second, matching, limits);
  return missing ? std::optional(Difference{false, std::move(*missing)}) : std::nullopt;
}

int run_comparison(const QueryRequest& request, const Options& options, bool both_ways) {
  const std::vector<QueryInput> inputs = read_inputs(request, options.limits, true);
  difference_of(variables_alone(inputs[0]), variables_alone(inputs[1]), both_ways, request, options.limits);
  const Automaton first = inputs[0].automaton(options);
  const Automaton second = inputs[1].automaton(options);
  const std::optional<Difference> difference = difference_of(first, second, both_ways, request, options.limits);
  std::ostream& out = verdict_stream(request.output);
  if (!difference) {
    print_to(out, both_ways ? "equal\n" : "included\n");
    return kYes;
  }
  print_to(out, std::string(both_ways ? "different" : "not included") + ": only " +
                    shown_name(difference->in_first ? request.first : request.second) + " has this solution\n");
  // With its owner's names, the trace can be checked against that.
  const std::vector<Variable>& variables = (request.by_position && !difference->in_first ? second : first).variables();
  write_output(
      or_standard_output(request.output), [&](std::ostream& file) { write_trace(file, variables, difference->trace); },
      options.limits);
  return kNo;
}

}  // namespace

int run_info(const QueryRequest& request, const Options& options) {
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  print_to(std::cout, describe_automaton(automaton, values_taken(automaton, options.limits)));
  return kYes;
}

int run_convert(const QueryRequest& request, const Options& options) {
  if (request.output.empty() && request.format.empty()) throw InputError("convert needs -o FILE or --format F");
  const AutomatonFile file(request);
  if (file.is_minizinc() && !request.length) throw InputError("a MiniZinc model needs --length N");
  if (!file.is_minizinc() && (request.length || request.goal_met)) {
    throw InputError("--length and --goal-met go only with the format mzn");
  }
  const QueryInput input = read_input(request, options.limits);
  if (file.is_c() && input.is_model()) throw InputError("a model becomes C by 'stcsp-query control', with --inputs");
  const Automaton automaton = file.prepare(input.automaton(options), options.limits);
  file.write(automaton, options.limits);
  return kYes;
}

int run_count(const QueryRequest& request, const Options& options) {
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  print_to(std::cout, count(automaton, prefixes_of(request), options.limits) + "\n");
  return kYes;
}

int run_sample(const QueryRequest& request, const Options& options) {
  const Automaton automaton = read_input(request, options.limits).automaton(options);
  const std::vector<Trace> traces =
      sample(automaton, prefixes_of(request), request.sample_count, request.seed, options.limits);
  if (traces.empty()) {
    print_to(std::cerr, automaton.initial() ? "no prefix of that length ends in an accepting state\n"
                                            : "unsatisfiable: there is no prefix to draw\n");
    return kNo;
  }
  const auto content = [&](std::ostream& out) {
    if (traces.size() == 1) return write_trace(out, automaton.variables(), traces.front());
    write_traces(out, automaton.variables(), traces);
  };
  write_output(or_standard_output(request.output), content, options.limits);
  return kYes;
}

int run_check(const QueryRequest& request, const Options& options) {
  const Limits& limits = options.limits;
  const QueryInput input = read_input(request, limits);
  const std::vector<NumberedTrace> traces =
      request.trace == "-" ? parse_traces(read_standard_input(limits), input.variables(), shown_name("-"), limits)
                           : load_traces(request.trace, input.variables(), limits);
  const Automaton automaton = input.automaton(options);
  bool all_accepted = true;
  for (const NumberedTrace& trace : traces) {
    const Check result = check(automaton, trace.trace, limits);
    print_to(std::cout, describe_check(result, trace, automaton));
    all_accepted = all_accepted && result.accepted();
  }
  return all_accepted ? kYes : kNo;
}

int run_equal(const QueryRequest& request, const Options& options) { return run_comparison(request, options, true); }

int run_includes(const QueryRequest& request, const Options& options) {
  return run_comparison(request, options, false);
}

int run_control(const QueryRequest& request, const Options& options) {
  const AutomatonFile file(request);
  const bool writes = !request.output.empty() || !request.format.empty();
  if (file.is_minizinc()) throw InputError("save the strategy as JSON; 'convert' makes MiniZinc of that");
  const QueryInput input = read_input(request, options.limits);
  control(variables_alone(input), request.game, options.limits);
  std::optional<Automaton> strategy = control(input.automaton(options), request.game, options.limits);
  std::ostream& out = verdict_stream(writes ? file.path() : "");
  if (!strategy) {
    print_to(out, "uncontrollable: the inputs can prevent every solution\n");
    return kNo;
  }
  strategy = file.prepare(*strategy, options.limits);
  if (writes) file.write(*strategy, options.limits);
  print_to(out, "controllable: a strategy of " + size_in_words(*strategy) + "\n");
  return kYes;
}

}  // namespace stcsp::tools
