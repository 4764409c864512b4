#include "common/solver.hpp"

#include <ostream>
#include <string>

#include "common/files.hpp"
#include "common/guard.hpp"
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
      const bool satisfiable = request_.exists ? decide() : request_.plan ? find_plan() : find_all();
      if (!satisfiable && request_.explain) print_conflict(model_, options_, report_);
      return satisfiable ? kYes : kNo;
    });
  }

 private:
  ExitCode print_stage() {
    std::string text;
    report_.time("normalise", [&] {
      text = request_.normal_form ? normal_form(model_, options_.limits) : describe_system(model_, options_);
    });
    write(request_.text_output(), [&](std::ostream& out) { out << text; });
    return kYes;
  }

  bool decide() {
    const Witness witness = exists(model_, options_);
    report_.add_search(witness.statistics);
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
    write(request_.text_output(), [&, &trace = *witness.trace](std::ostream& out) {
      if (request_.plan_is_json()) {
        write_plan_json(out, model_.variables(), witness);
      } else {
        write_trace(out, model_.variables(), trace);
      }
    });
    return true;
  }

  bool find_all() {
    Result result = solve(model_, options_);
    report_.add_search(result.statistics);
    if (request_.minimize) {
      report_.time("minimize", [&] { result.automaton = minimize(result.automaton, options_.limits); });
      report_.statistics.states = result.automaton.state_count();
      report_.statistics.transitions = result.automaton.edge_count();
    }
    for (const AutomatonOutput& output : request_.automaton_outputs()) {
      write(output.path,
            [&](std::ostream& out) { write_automaton(out, result.automaton, output.format, options_.limits); });
    }
    report_.print(summary_line(result.satisfiable, report_.statistics));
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
