#include "common/solver.hpp"

#include <unistd.h>

#include <filesystem>
#include <iostream>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/guard.hpp"
#include "common/large_json.hpp"
#include "common/progress_line.hpp"
#include "common/shown_solution.hpp"
#include "common/trace_changes.hpp"
#include "common/unsatisfiable_note.hpp"
#include "stcsp/columns.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/inspect.hpp"
#include "stcsp/pictures.hpp"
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
      if (!request_.writes_trace()) find_variables(model_.variables(), request_.shown);
      if (select_columns(model_, {}, request_.shown).reads_ahead) options_.needs_loop = true;
      if (request_.query.given()) return find_queried_plans();
      const bool satisfiable = request_.exists ? decide() : request_.plan ? find_plan() : find_all();
      if (!satisfiable) print_note(unsatisfiable_note(model_, options_, report_.statistics, request_.explain));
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
        const std::map<std::string, decltype(&describe_step)> stages{{"system", describe_system},
                                                                     {"step", describe_step},
                                                                     {"bounds", describe_bounds},
                                                                     {"dominance", describe_dominance}};
        text = stages.at(request_.print)(model_, options_);
      }
    });
    write(request_.text_output(), [&](std::ostream& out) { out << text; });
    return kYes;
  }

  bool decide() {
    const Witness witness = exists(model_, options_);
    report_.add_search(witness.statistics);
    if (witness.trace && request_.writes_trace()) write_solution(witness, request_.text_output());
    report_.print(witness.trace ? "satisfiable\n" : "unsatisfiable\n");
    return witness.trace.has_value();
  }

  bool find_plan() {
    const Witness witness = plan_or_show_the_best_so_far();
    report_.add_search(witness.statistics);
    if (!witness.trace) {
      report_.print("unsatisfiable\n");
      return false;
    }
    write_solution(witness, request_.text_output());
    if (!request_.plan_is_json()) print_note(describe_plan(witness));
    return true;
  }

  Witness plan_or_show_the_best_so_far() {
    std::optional<Witness> best;
    Options options = options_;
    options.better_plan = [&](const Witness& better) { best = better; };
    try {
      return plan(model_, options);
    } catch (const Stopped& stop) {
      if (!best) throw;
      best->statistics.bound = stop.statistics().bound;
      // The limit that was met must not stop the writing, and an older file may hold a better plan.
      options_.limits = {};
      std::error_code error;
      write_solution(*best, std::filesystem::is_regular_file(request_.output, error) ? "-" : request_.text_output());
      print_note(describe_plan(*best));
      throw;
    }
  }

  ExitCode find_queried_plans() {
    const std::vector<Witness> plans = request_.query.find(model_, options_);
    report_.add_search(plans.front().statistics);
    if (!plans.front().trace) {
      report_.print("no plan\n");
      return kNo;
    }
    if (request_.query.count) {
      std::vector<ShownSolution> shown;
      shown.reserve(plans.size());
      for (const Witness& one : plans) shown.push_back(show_solution(model_, one, request_.shown, request_.to_goal));
      write(request_.text_output(),
            [&](std::ostream& out) { write_ranked_plans(out, shown, request_.plan_is_json()); });
    } else {
      write_solution(plans.front(), request_.text_output());
    }
    if (!request_.plan_is_json())
      print_note(request_.query.count ? describe_ranked_plans(plans) : describe_plan(plans.front()));
    return kYes;
  }

  void write_solution(const Witness& witness, const std::string& path) {
    const ShownSolution shown = show_solution(model_, witness, request_.shown, request_.to_goal);
    write(path, [&](std::ostream& out) {
      if (request_.changes) {
        write_changes(out, shown.variables, shown.witness.trace.value_or(Trace()));
      } else if (request_.draws()) {
        write_picture(out, shown.variables, shown.witness.trace.value_or(Trace()), {witness.goal_time});
      } else if (request_.plan_is_json()) {
        write_plan_json(out, shown.variables, shown.witness);
      } else {
        write_trace(out, shown.variables, shown.witness.trace.value_or(Trace()));
      }
    });
  }

  static void print_note(const std::string& lines) {
    erase_progress_line();
    std::cerr << lines;
  }

  bool find_all() {
    const std::vector<AutomatonOutput> outputs = request_.automaton_outputs();
    const bool satisfiable = outputs.size() == 1 && !request_.minimize && request_.shown.empty()
                                 ? solve_into(outputs.front())
                                 : solve_and_write(outputs);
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
      write(output.path, [&](std::ostream& out) {
        if (output.format == Format::Svg) return write_picture(out, result.automaton, request_.shown, options_.limits);
        write_automaton(out, result.automaton, output.format, options_.limits);
      });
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
