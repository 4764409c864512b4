// The subcommand `verify`.
#include "stcsp/verify.hpp"

#include <iostream>
#include <memory>
#include <sstream>
#include <utility>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/trace_changes.hpp"
#include "query/subcommand.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/pictures.hpp"

namespace stcsp::tools {
namespace {

struct VerifyFlags {
  std::vector<std::string> choices;
  bool no_deadlock = false;
  bool changes = false;
};

std::string place_of(const SourceConstraint& written) { return written.file + ":" + std::to_string(written.line); }

std::string assertion_line(const AssertionResult& result) {
  std::string verdict = "holds";
  if (result.failure) {
    verdict = result.failure->time ? "fails at time " + std::to_string(*result.failure->time) : "fails in a solution";
  }
  return place_of(result.assertion) + ": " + verdict + ": " + result.assertion.text + "\n";
}

std::string deadlock_lines(const Deadlock& deadlock, bool has_choices) {
  const bool starts = !deadlock.run.trace.stem.empty();
  std::string lines = "deadlock at time " + std::to_string(deadlock.run.time.value_or(0)) + ": " +
                      (starts ? "the next step" : "the first step") + " is blocked by\n";
  for (const auto* list : {&deadlock.constraints, &deadlock.ranges}) {
    for (const SourceConstraint& written : *list) lines += "  " + place_of(written) + ": " + written.text + "\n";
  }
  if (starts && !has_choices) {
    lines += "note: if variables pick the moves, name them with --choices; a forbidden move is then no deadlock\n";
  }
  return lines;
}

// As CSV, in whose last row the open variables have empty cells.
void write_open_trace(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace,
                      const std::vector<std::size_t>& open) {
  if (open.empty() || trace.stem.empty()) return write_trace(out, variables, trace);
  std::ostringstream whole;
  write_trace(whole, variables, trace);
  const std::string_view text = whole.view();
  const std::size_t last_row = text.rfind('\n', text.size() - 2) + 1;
  std::istringstream row(std::string(text.substr(last_row, text.size() - 1 - last_row)));
  std::vector<std::string> cells;
  for (std::string cell; std::getline(row, cell, ',');) cells.push_back(cell);
  for (const std::size_t place : open) cells[1 + place].clear();
  out << text.substr(0, last_row) << cells.front();
  for (std::size_t cell = 1; cell < cells.size(); ++cell) out << ',' << cells[cell];
  out << '\n';
}

int run_verify(const QueryRequest& request, const VerifyFlags& flags, const Options& options) {
  const QueryInput input = read_input(request, options.limits);
  if (!input.is_model())
    throw InputError("'verify' needs a model: a saved automaton has no assertions and no dead ends");
  const Verification result = verify(input.model(), {flags.choices, !flags.no_deadlock}, options);
  print_warnings(result.warnings);

  std::string lines;
  const Counterexample* first = nullptr;
  for (const AssertionResult& checked : result.assertions) {
    lines += assertion_line(checked);
    if (first == nullptr && checked.failure) first = &*checked.failure;
  }
  if (result.deadlock) {
    lines += deadlock_lines(*result.deadlock, !flags.choices.empty());
    if (first == nullptr) first = &result.deadlock->run;
  } else if (!flags.no_deadlock) {
    lines += "no deadlock: holds\n";
  }
  print_to(verdict_stream(request.output), lines);
  if (first == nullptr) return kYes;
  const std::vector<std::size_t> open = first->time ? result.open : std::vector<std::size_t>();
  const auto write = [&](std::ostream& out) {
    if (request.output.ends_with(".svg"))
      return write_picture(out, input.variables(), first->trace, {{}, first->time, open});
    (flags.changes ? write_changes : write_open_trace)(out, input.variables(), first->trace, open);
  };
  write_output(or_standard_output(request.output), write, options.limits);
  return kNo;
}

}  // namespace

void add_verify(Command& tool, QueryRequest& request) {
  const auto flags = std::make_shared<VerifyFlags>();
  Command& command = add_subcommand(
      tool, request, "verify", "Check a model's assertions, and look for a deadlock",
      [flags](const QueryRequest& asked, const Options& options) { return run_verify(asked, *flags, options); });
  const auto add_choices = [flags](const std::string& text) {
    for (std::string& name : split_list(text)) flags->choices.push_back(std::move(name));
  };
  command.option("--choices", "NAMES", add_choices, "The variables or arrays that pick a move").repeated();
  command.flag("--no-deadlock", flags->no_deadlock, "Do not look for a deadlock");
  command.flag("--changes", flags->changes, "Print the run for reading, with only the values that changed");
  command.option("-o,--output", "FILE", into(request.output),
                 "Write the run that shows the first failure to a file; .svg draws it");
}

}  // namespace stcsp::tools
