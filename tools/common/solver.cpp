#include "common/solver.hpp"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/large_json.hpp"
#include "common/progress_line.hpp"
#include "common/shown_solution.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/inspect.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::tools {
namespace {

class Solver {
 public:
  explicit Solver(SolveRequest& request) : request_(request), options_(request.options()), report_(request) {
    options_.threads = 0;  // every phase shares the arena that run() is called in
  }

  int run() {
    return report_.record([this] {
      report_.time("parse", [this] { model_ = request_.model.read(request_.model_path, options_.limits); });
      protect_inputs(request_.written_files(), model_.table_files());
      if (request_.normal_form || !request_.print.empty()) return print_stage();
      columns_ = find_variables(model_.variables(), request_.shown);
      const bool satisfiable = request_.exists ? decide() : request_.plan ? find_plan() : find_all();
      if (!satisfiable) note_a_goal_with_no_way_on();
      if (!satisfiable && request_.explain) print_conflict(model_, options_, report_);
      return satisfiable ? kYes : kNo;
    });
  }

 private:
  ExitCode print_stage() {
    std::string text;
    report_.time("normalise", [&] {
      if (request_.normal_form) {
        text = normal_form(model_, options_.limits);
      } else {
        text = request_.print == "step" ? describe_step(model_, options_) : describe_system(model_, options_);
      }
    });
    write(request_.text_output(), [&](std::ostream& out) { out << text; });
    return kYes;
  }

  bool decide() {
    const Witness witness = exists(model_, options_);
    report_.add_search(witness.statistics);
    if (witness.trace && request_.writes_trace()) write_solution(witness);
    report_.print(witness.trace ? "satisfiable\n" : "unsatisfiable\n");
    return witness.trace.has_value();
  }

  bool find_plan() {
    const Witness witness = plan(model_, options_);
    report_.add_search(witness.statistics);
    if (!witness.trace) {
      report_.print("unsatisfiable\n");
      return false;
    }
    write_solution(witness);
    if (!request_.plan_is_json()) print_note(describe_plan(witness));
    return true;
  }

  void write_solution(const Witness& witness) {
    const ShownSolution shown = show_solution(model_.variables(), witness, columns_, request_.to_goal);
    write(request_.text_output(), [&](std::ostream& out) {
      if (request_.plan_is_json()) {
        write_plan_json(out, shown.variables, shown.witness);
      } else {
        write_trace(out, shown.variables, shown.witness.trace.value_or(Trace()));
      }
    });
  }

  // The verdict is known, so unless the user has asked why, this gets a small share of the work and may give up.
  void note_a_goal_with_no_way_on() {
    constexpr std::uint64_t kFewestEdges = 4'000'000;
    constexpr std::uint64_t kShare = 8;
    constexpr std::chrono::seconds kLongest{5};
    Options options = options_;
    std::uint64_t edges = UINT64_MAX;
    if (!request_.explain) {
      edges = std::max(kFewestEdges, report_.statistics.edges / kShare);
      const auto soon = std::chrono::steady_clock::now() + kLongest;
      options.limits.deadline = std::min(options.limits.deadline.value_or(soon), soon);
    }
    try {
      if (const std::optional<std::uint64_t> time = finite_goal_time(model_, options, edges)) {
        print_note("note: the goal can be reached at time " + std::to_string(*time) +
                   ", but no run goes on for ever from there; an idle move, which leaves the state as it is, would "
                   "mend that\n");
      }
    } catch (const Stopped& stop) {
      if (stop.reason() == StopReason::Cancelled) throw;
    } catch (const InputError&) {
      return;  // the model is too near a limit to take one more variable
    }
  }

  static void print_note(const std::string& lines) {
    erase_progress_line();
    std::cerr << lines;
  }

  bool find_all() {
    const std::vector<AutomatonOutput> outputs = request_.automaton_outputs();
    const bool satisfiable =
        outputs.size() == 1 && !request_.minimize ? solve_into(outputs.front()) : solve_and_write(outputs);
    for (const AutomatonOutput& output : outputs) note_if_large_json(output.path, output.format);
    report_.print(summary_line(satisfiable, report_.statistics));
    return satisfiable;
  }

  // The automaton is never held whole.
  bool solve_into(const AutomatonOutput& output) {
    // The progress line must not end up among the states.
    if (output.path == "-" && isatty(STDOUT_FILENO) != 0) return solve_and_write({output});
    OutputFile file(output.path, options_.limits);
    const Result result = write_solutions(file.stream(), model_, output.format, options_);
    report_.add_search(result.statistics);
    erase_progress_line();
    report_.time("write", [&] { file.commit(); });
    return result.satisfiable;
  }

  bool solve_and_write(const std::vector<AutomatonOutput>& outputs) {
    Result result = solve(model_, options_);
    report_.add_search(result.statistics);
    if (request_.minimize) {
      report_.time("minimize", [&] { result.automaton = minimize(result.automaton, options_.limits); });
      report_.statistics.states = result.automaton.state_count();
      report_.statistics.transitions = result.automaton.edge_count();
    }
    for (const AutomatonOutput& output : outputs) {
      write(output.path,
            [&](std::ostream& out) { write_automaton(out, result.automaton, output.format, options_.limits); });
    }
    return result.satisfiable;
  }

  void write(const std::string& path, const std::function<void(std::ostream&)>& content) {
    report_.time("write", [&] { write_output(path, content, options_.limits); });
  }

  const SolveRequest& request_;
  Options options_;
  SolveReport report_;
  Model model_;
  std::vector<std::size_t> columns_;  // of --show
};

}  // namespace

int solve_here(SolveRequest& request) {
  Solver solver(request);
  return with_threads(request.search.threads, [&] { return solver.run(); });
}

void print_conflict(const Model& model, Options options, SolveReport& report) {
  options.checkpoint_file = options.resume_file = "";
  std::string lines;
  report.time("explain", [&] {
    for (const SourceConstraint& constraint : explain(model, options)) {
      lines += constraint.file + ":" + std::to_string(constraint.line) + ": " + constraint.text + "\n";
    }
  });
  report.print(lines);
}

}  // namespace stcsp::tools
